#pragma once

#include "core/results/results.h"

#include <algorithm>
#include <stdexcept>

namespace crescendo {

// What one repeat came to. All of it is read within the budget: an iteration that began inside and ended
// beyond it is drawn, but not judged.

/// +∞ for a run that diverged.
double finalValueOf(const RunResult& run, const Reference& reference, Quantity quantity);

/// A value that a quantity is to fall to.
struct Target {
    Quantity quantity = Quantity::Gap;
    double value = notANumber;
    bool mustHold = false; ///< Whether the run must also stay within it, by the rule of `holdingFactor`.
};

/// The first checkpoint at which the run reaches the target; null if there is none.
const Checkpoint* firstReaching(const RunResult& run, const Reference& reference, const Target& target);

/// At that checkpoint; +∞ if there is none.
double costToTarget(const RunResult& run, const Reference& reference, const Target& target, Quantity cost);

/// The results lack what was asked of them, for the reason given.
class Unjudgeable : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// At the last iterate within that many passes. Throws Unjudgeable, naming the run by `label`, if it ended
/// earlier or was not measured there.
double valueAtPass(const RunResult& run, const std::string& label, const Reference& reference,
                   Quantity quantity, double pass);

/// A value for each repeat; empty unless every repeat has one.
template <class ValueOf>
Vector overRepeats(const CurveResult& result, const ValueOf& valueOf) {
    Vector values;
    for (const RunResult& run : result.repeats) {
        values.push_back(run.trace.empty() ? notANumber : valueOf(run));
    }
    return std::ranges::any_of(values, [](double value) { return std::isnan(value); }) ? Vector() : values;
}

/// Positive for a quantity that is compared by ratios: smaller values are ties.
double resolutionOf(Quantity quantity, const Reference& reference);

/// Gaps below this are round-off in F.
double gapResolution(const Reference& reference);

} // namespace crescendo
