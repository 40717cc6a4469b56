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
    enum class Spacing : std::uint8_t {
        Even,
        Logarithmic,
        /// Even at first, and then at equal ratios, so that the work to a target is resolved alike wherever
        /// it is met.
        Graded,
    };

    double passes = 0;
    double iterations = 0;
    double seconds = 0;
    std::size_t checkpoints = 1; ///< 0 for "auto", until sizedFor() has chosen.
    Spacing spacing = Spacing::Even;
    double tolerance = 0;
    bool countsComputed = false; ///< Whether work leaves out the gradients that are charged but not computed.
    Vector marks;                ///< Further checkpoints, in rising passes: at the last iterate within each.

    static Budget from(const Settings& settings);
    /// With as many automatic checkpoints as are cheap if a pass takes that many multiplications.
    Budget sizedFor(double passCost) const;

    /// The share of the budget at which a checkpoint is due, counting from 1. The last is due at 1.
    double shareAt(std::size_t checkpoint, std::size_t rows) const;

    Limit limitAt(double share, std::size_t rows) const;
    bool reached(double share, std::size_t rows, const Progress& progress, double elapsed) const;
    bool isExceeded(std::size_t rows, const Progress& progress, double elapsed) const;
    double shareSpent(std::size_t rows, const Progress& progress, double elapsed) const;
    double shareSpentAt(const Checkpoint& checkpoint) const;

    bool operator==(const Budget&) const = default;
};

} // namespace crescendo
