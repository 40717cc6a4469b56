#pragma once

#include "core/run/session.h"
#include "core/support/monitor.h"

// Finds how large the batch should be, and whether it should grow.
namespace crescendo {

struct AdviceRequest {
    /// Its data, problem and seed are used, and so are its repeats, passes, goal and target if it has them.
    Experiment experiment;
    Settings run; ///< Keys of SGD that replace the usual ones, such as `update`.
};

/// Runs these experiments, each of which follows from the one before:
///
///  1. SGD at a usual batch size, which settles the target and the budget.
///  2. Every batch size, from which the best constant one follows.
///  3. Several ways to decay the step and to grow the batch, each tuned.
///  4. The best of each kind, on fresh seeds.
///
/// It gives the results of the last, in which the winner is labelled "Recommended". Throws an InputError if
/// the data allow no advice, and Cancelled if it is stopped.
Results advise(const AdviceRequest& request, const RunOptions& options, const Monitor& monitor = {});

} // namespace crescendo
