#pragma once

#include "core/analysis/statistics.h"
#include "core/results/results.h"

namespace crescendo {

/// How one curve did over its repeats. A run that diverged, or never reached the target, counts as +∞.
struct Standing {
    Vector finalValues; ///< By repeat; empty unless every repeat has a value.
    Interval finalValue;
    Interval passesToTarget;
    Interval secondsToTarget;
    double passes = notANumber; ///< This and the next three are medians at the end.
    double seconds = notANumber;
    double testLoss = notANumber;
    double tableBytes = notANumber;
    std::optional<Verdict> verdict; ///< Against the baseline, once both are complete.
};

struct Comparison {
    Quantity quantity = Quantity::Gap;
    double target = notANumber;
    double resolution = 0; ///< Positive for a quantity that is compared by ratios: smaller values are ties.
    std::vector<Standing> standings;  ///< One for each curve.
    std::vector<std::size_t> ranking; ///< The curves that have values, best first.
    std::optional<std::size_t> baseline;
    std::string warning; ///< What was asked for but could not be done, as a sentence.

    /// Of curve `a` against curve `b`.
    Verdict verdict(std::size_t a, std::size_t b) const;
};

Quantity comparedQuantity(const Experiment& experiment);
Comparison compareRuns(const Experiment& experiment, const CaseResults& results);

/// +∞ for a run that diverged.
double finalValueOf(const RunResult& run, const Reference& reference, Quantity quantity);
/// At the first checkpoint where the quantity is at or below the target; +∞ if there is none.
double costToTarget(const RunResult& run, const Reference& reference, Quantity quantity, double target,
                    Quantity cost);

/// Without the hidden ones, and the members of a sweep that `show_best` leaves out.
std::vector<const Curve*> visibleCurves(const Experiment& experiment, const CaseResults& results);

/// Positive for a quantity that is compared by ratios: smaller values are ties.
double resolutionOf(Quantity quantity, const Reference& reference);
/// Gaps below this are round-off in F.
double gapResolution(const Reference& reference);

} // namespace crescendo
