#pragma once

#include "core/analysis/good_enough.h"
#include "core/analysis/statistics.h"
#include "core/analysis/verdicts.h"
#include "core/results/results.h"

namespace crescendo {

// Ranks the runs on one problem, and says which differences are real.
//
// Runs that cross the finish line come first, and are ranked by the work that they took to get there. The
// others follow by their final values. The line is a model that is good enough, if that is the goal, and
// otherwise the tolerance or round-off.

/// Times drift from one process to the next, with the machine's load and clock, and repeats within one
/// process cannot show that. Intervals for seconds are widened by this factor each way, and a difference in
/// time counts only beyond it.
inline constexpr double timingDrift = 1.5;

/// A verdict on one run against another, with what it rests on.
struct Judgement {
    enum class Basis : std::uint8_t { FinalValue, Work };

    Verdict verdict;
    Basis basis = Basis::FinalValue;
    std::optional<std::size_t>
        beatenBy; ///< The curve that it is worse than, if only another than the leader shows that.
};

/// How one curve did over its repeats. A run that diverged, or never reached the target, counts as +∞.
struct Standing {
    Vector finalValues; ///< By repeat; empty unless every repeat has a value.
    Vector costs;       ///< By repeat, the passes or iterations until the finish line.
    Interval finalValue;
    Interval passesToTarget;
    Interval iterationsToTarget;
    Interval secondsToTarget;
    Interval positionOfTarget;            ///< For logs, on their own axis, in place of those three.
    double testLossAtTarget = notANumber; ///< This and the next are medians of the repeats that reach it.
    double testErrorAtTarget = notANumber;
    double cost = infinity;             ///< The median of `costs`.
    double passesToConverge = infinity; ///< The median passes until the finish line.
    double passes = notANumber;         ///< This and the next four are medians at the end.
    double seconds = notANumber;
    double testLoss = notANumber;
    double testError = notANumber;
    double tableBytes = notANumber;
    std::size_t diverged = 0;

    /// Once both are complete. Without a named baseline, the two are the same.
    std::optional<Judgement> againstBaseline;
    std::optional<Judgement> againstLeader;
};

struct Comparison {
    enum class FinishLine : std::uint8_t { RoundOff, Tolerance, GoodEnough };

    Goal goal = Goal::Minimum;
    GoodEnough goodEnough;
    Quantity quantity = Quantity::Gap;
    Quantity cost = Quantity::Passes;
    double target = notANumber;
    double resolution = 0; ///< Positive for a quantity that is compared by ratios: smaller values are ties.
    FinishLine finishLine = FinishLine::RoundOff;
    double judgedAt =
        notANumber; ///< For logs: the last point that the runs share, unless each has just one value.
    std::vector<Standing> standings;  ///< One for each curve.
    std::vector<std::size_t> ranking; ///< The curves that have values, best first.
    /// The complete curves that are not shown to be worse than another, best first.
    std::vector<std::size_t> mayBeBest;
    std::optional<std::size_t> baseline;
    bool baselineIsNamed = false;
    std::string warning; ///< What was asked for but could not be done, as a sentence.

    /// The most work that a run has done within the budget.
    double mostPasses() const;
    /// What the cost is counted in: "passes" or "updates".
    std::string costUnit() const { return cost == Quantity::Passes ? "passes" : "updates"; }

    bool racesToGoodEnough() const { return finishLine == FinishLine::GoodEnough; }
    /// Test quantities are not what the runs minimise, so converging only breaks their ties.
    bool ranksByWork() const { return racesToGoodEnough() || !needsTestRows(quantity); }
    /// Whether a run that the test cannot tell from the leader is also near it, and not only noisy.
    bool isNearLeader(const Standing& standing) const;
    Target fullTarget() const { return {quantity, target, racesToGoodEnough()}; }
};

Quantity comparedQuantity(const Plan& plan);

/// For the final values of a quantity.
Scale scaleOf(Quantity quantity, const CaseResults& results);

/// Only the ranking, which is quicker.
std::vector<std::size_t> rankRuns(const Plan& plan, const CaseResults& results);

Comparison compareRuns(const Plan& plan, const CaseResults& results);

} // namespace crescendo
