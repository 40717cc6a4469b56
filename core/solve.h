#pragma once

#include "core/methods/solver.h"
#include "core/settings/quantities.h"
#include "core/settings/value.h"
#include "core/support/errors.h"

// The library's interface. Settings have the keys of the experiment file's tables, and whatever is wrong with
// them throws an InputError that names the key and the cause.
namespace crescendo {

struct SolveOptions {
    Settings run;    ///< As [[run]], without lists.
    Settings budget; ///< As [budget].
    std::uint64_t seed = 1;
    std::stop_token stop; ///< Triggering it makes solve() throw Cancelled.
};

struct Solution {
    Vector weights;
    double objective = notANumber;
    StopReason stop = StopReason::Budget;
    double step = notANumber;      ///< What "auto" or "tune" came to.
    std::vector<Checkpoint> trace; ///< Without gaps, which would need F*.
    std::vector<std::string> warnings;
};

/// Runs one method. It gives the numbers of the first repeat of an experiment with the same settings.
Solution solve(const Problem& problem, const SolveOptions& options);

/// Until this is called, a method or loss named "python" is refused. It holds for the whole process.
void allowAllScripts();

/// One of the built-in problems, from the keys of [data] and [problem].
std::shared_ptr<const Problem> loadProblem(const Settings& data, const Settings& problem = {},
                                           std::uint64_t seed = 1);

} // namespace crescendo
