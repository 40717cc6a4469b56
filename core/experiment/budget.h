#pragma once

#include "core/methods/solver.h"
#include "core/settings/parameter.h"
#include "core/settings/quantities.h"

namespace crescendo {

/// The keys of [budget].
const Parameters& budgetParameters();

/// How long a run may go on, and where its checkpoints fall. A limit of 0 is none; the first to be
/// reached ends the run.
struct Budget {
    double passes = 0;
    double iterations = 0;
    double seconds = 0;
    std::size_t checkpoints = 1;
    bool logarithmic = false;
    double tolerance = 0;

    static Budget from(const Settings& settings);

    /// The share of the budget at which a checkpoint is due, counting from 1. The last is due at 1.
    double shareAt(std::size_t checkpoint, std::size_t rows) const;

    Limit limitAt(double share, std::size_t rows) const;
    bool reached(double share, std::size_t rows, const Progress& progress, double elapsed) const;
    double shareSpent(std::size_t rows, const Progress& progress, double elapsed) const;
    double shareSpentAt(const Checkpoint& checkpoint) const;

    bool operator==(const Budget&) const = default;
};

} // namespace crescendo
