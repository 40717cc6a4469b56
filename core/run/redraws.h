#pragma once

#include "core/experiment/cases.h"
#include "core/problems/optimum/optimum.h"
#include "core/results/results.h"

#include <map>
#include <mutex>

namespace crescendo {

/// The problems of the later repeats under `vary = "data"`. All runs of one repeat get the same, so that they
/// stay paired.
class Redraws {
public:
    struct Draw {
        std::shared_ptr<const Problem> problem;
        std::shared_ptr<const Optimum> optimum; ///< Null unless it was asked for.
    };

    explicit Redraws(CaseSpec spec) : spec_(std::move(spec)) {}

    /// Any thread may ask, and waits if another is making the same.
    Draw forRepeat(std::size_t repeat, bool withOptimum, const std::stop_token& stop);

private:
    struct Slot {
        std::mutex making;
        std::weak_ptr<const Problem> problem;
        std::shared_ptr<const Problem> kept; ///< While memory allows; the others are made again when needed.
        std::shared_ptr<const Optimum> optimum;
    };

    CaseSpec spec_;
    std::mutex mutex_;
    std::map<std::size_t, Slot> slots_;
};

/// Gives a run on redrawn data the gaps to its own optimum, which no Reference of its case knows.
void fillGaps(RunResult& run, const Optimum& optimum);

} // namespace crescendo
