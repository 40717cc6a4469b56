#include "core/analysis/comparison.h"

#include "core/analysis/log_comparison.h"
#include "core/analysis/run_values.h"
#include "core/experiment/budget.h"
#include "core/results/logged_metric.h"
#include "core/support/text.h"

namespace crescendo {
namespace {

using Basis = Judgement::Basis;
using FinishLine = Comparison::FinishLine;

/// Runs that have converged agree on a test quantity to about this many digits.
constexpr int digitsOfTestQuantities = 6;

Standing standingOf(const CurveResult& result, const Reference& reference, Quantity quantity) {
    const auto medianAtEnd = [&](Quantity what) {
        return median(overRepeats(result, [&](const RunResult& run) { return run.judged()[what]; }));
    };
    Standing standing{
        .finalValues =
            overRepeats(result, [&](const RunResult& run) { return finalValueOf(run, reference, quantity); }),
        .passes = medianAtEnd(Quantity::Passes),
        .seconds = medianAtEnd(Quantity::Seconds),
        .testLoss = medianAtEnd(Quantity::TestLoss),
        .testError = medianAtEnd(Quantity::TestError),
        .tableBytes = medianAtEnd(Quantity::TableBytes),
        .diverged = static_cast<std::size_t>(
            std::ranges::count(result.repeats, StopReason::Diverged, &RunResult::stop))};
    standing.finalValue = medianInterval(standing.finalValues);
    return standing;
}

/// An imported curve may not say its iterations. It then took at most one for each gradient.
double costAt(const Checkpoint& checkpoint, Quantity cost) {
    return std::isnan(checkpoint[cost]) ? checkpoint[Quantity::Gradients] : checkpoint[cost];
}

/// With the goal and the quantity, and nothing else yet.
Comparison unrankedComparison(const Plan& plan, const CaseResults& results) {
    Comparison comparison{.goal = plan.question.goal,
                          .goodEnough = goodEnoughFor(plan, results),
                          .quantity = comparedQuantity(plan),
                          .cost = plan.question.cost};
    if (results.logs) {
        comparison.judgedAt = sharedEndOf(results);
    }
    if (comparison.goodEnough.applies()) {
        comparison.quantity = comparison.goodEnough.target.quantity;
        comparison.target = comparison.goodEnough.target.value;
        comparison.finishLine = FinishLine::GoodEnough;
    }
    return comparison;
}

/// The steps of a comparison, in the order in which run() takes them.
class Ranker {
public:
    Ranker(const Plan& plan, const CaseResults& results)
        : question_(plan.question),
          budget_(plan.budget),
          results_(results),
          reference_(results.reference()),
          comparison_(unrankedComparison(plan, results)),
          scale_(scaleOf(comparison_.quantity, results)) {}

    const std::vector<std::size_t>& rank() {
        comparison_.resolution = resolutionOf(comparison_.quantity, reference_);
        findStandings();
        if (!results_.logs) {
            findPassesToConverge();
        }
        std::ranges::stable_sort(comparison_.ranking, {}, [&](std::size_t index) { return rankOf(index); });
        return comparison_.ranking;
    }

    Comparison run() && {
        rank();
        chooseBaseline(question_.baseline);
        judge();
        if (results_.logs) {
            concludeOnLogs(comparison_, results_, question_.target);
            return std::move(comparison_);
        }
        if (!comparison_.racesToGoodEnough()) {
            comparison_.target = question_.target ? *question_.target : defaultTarget();
        }
        findCostsToTarget();
        if (results_.definition.testRows == 0 && needsTestRows(comparison_.quantity)) {
            comparison_.warning =
                "There are no test rows, so no " + infoOf(comparison_.quantity).key + " to compare by.";
        }
        return std::move(comparison_);
    }

private:
    const CurveResult& resultOf(std::size_t index) const { return *results_.curves[index].result; }

    Standing standingOfCurve(const Curve& curve) const {
        if (!curve.result || results_.isOfAnotherObjective(curve)) {
            return {};
        }
        if (results_.logs) {
            return standingOfLogs(*curve.result, *results_.logs, comparison_.judgedAt);
        }
        return standingOf(*curve.result, reference_, comparison_.quantity);
    }

    void findStandings() {
        for (const Curve& curve : results_.curves) {
            comparison_.standings.push_back(standingOfCurve(curve));
            if (!comparison_.standings.back().finalValues.empty()) {
                comparison_.ranking.push_back(comparison_.standings.size() - 1);
            }
        }
    }

    /// Where a run has reached round-off. Without a certified F* that
    /// is the least objective, which counts only if two curves agree on it.
    Target roundOffLine() const {
        const Quantity quantity = comparison_.quantity;
        if (quantity == Quantity::GradientNorm || quantity == Quantity::Distance) {
            return {quantity, convergenceMargin(comparison_.resolution)};
        }
        if (reference_.certified) {
            return {Quantity::Gap, convergenceMargin(gapResolution(reference_))};
        }
        Vector finals;
        for (const std::size_t index : comparison_.ranking) {
            finals.push_back(median(overRepeats(resultOf(index), [](const RunResult& run) {
                return finalValueOf(run, {}, Quantity::Objective);
            })));
        }
        std::erase_if(finals, [](double value) { return !std::isfinite(value); });
        std::ranges::sort(finals);
        const double line =
            finals.empty() ? 0 : finals[0] + convergenceMargin(objectiveResolution(finals[0]));
        return {Quantity::Objective, finals.size() > 1 && finals[1] <= line ? line : -infinity};
    }

    static bool meetsTolerance(const RunResult& run) {
        return run.stop == StopReason::Converged && !run.beforeOvershoot;
    }

    /// Chooses the finish line, and gives the checkpoint at which a run crosses it, or null.
    std::function<const Checkpoint*(const RunResult&)> chooseFinishLine() {
        if (comparison_.racesToGoodEnough()) {
            return [this](const RunResult& run) {
                return firstReaching(run, reference_, comparison_.fullTarget());
            };
        }
        const auto someRepeatMeetsIt = [&](std::size_t index) {
            return std::ranges::any_of(resultOf(index).repeats, meetsTolerance);
        };
        if (budget_.tolerance > 0 && std::ranges::any_of(comparison_.ranking, someRepeatMeetsIt)) {
            comparison_.finishLine = FinishLine::Tolerance;
            return [](const RunResult& run) { return meetsTolerance(run) ? &run.trace.back() : nullptr; };
        }
        return [this, line = roundOffLine()](const RunResult& run) {
            const bool stays = finalValueOf(run, reference_, line.quantity) <= line.value;
            return stays ? firstReaching(run, reference_, line) : nullptr;
        };
    }

    void findPassesToConverge() {
        const auto crossingOf = chooseFinishLine();
        for (const std::size_t index : comparison_.ranking) {
            const auto untilFinish = [&](Quantity cost) {
                return overRepeats(resultOf(index), [&](const RunResult& run) {
                    const Checkpoint* crossing = crossingOf(run);
                    return crossing != nullptr ? costAt(*crossing, cost) : infinity;
                });
            };
            Standing& standing = comparison_.standings[index];
            standing.costs = untilFinish(comparison_.cost);
            standing.cost = median(standing.costs);
            standing.passesToConverge = median(untilFinish(Quantity::Passes));
        }
    }

    std::pair<double, double> rankOf(std::size_t index) const {
        const Standing& standing = comparison_.standings[index];
        const double value = standing.finalValue.median;
        if (comparison_.ranksByWork()) {
            return {standing.cost, value};
        }
        return {roundedTo(value, digitsOfTestQuantities), standing.cost};
    }

    /// A round number that the middle curve just reaches.
    double defaultTarget() const {
        Vector finals;
        for (const std::size_t index : comparison_.ranking) {
            finals.push_back(comparison_.standings[index].finalValue.median);
        }
        std::erase(finals, infinity);
        if (finals.empty()) {
            return notANumber;
        }
        std::ranges::sort(finals);
        // A run that has not left its start would make that the target.
        const double atStart =
            reference_.value(resultOf(comparison_.ranking[0]).repeats[0].trace[0], comparison_.quantity);
        if (finals[0] < atStart) {
            std::erase_if(finals, [&](double value) { return value >= atStart; });
        }
        const double middle = finals[finals.size() / 2];
        if (const double resolution = comparison_.resolution; resolution > 0) {
            const double power = powerOfTenAbove(std::max(middle, convergenceMargin(resolution)));
            if (power < atStart || atStart <= resolution || std::isnan(atStart)) {
                return power;
            }
        }
        constexpr double lastDigit = 5e-4; // Makes the rounding go up.
        return roundedTo(middle + lastDigit * std::abs(middle), 4);
    }

    double medianAtTarget(std::size_t index, Quantity quantity) const {
        Vector values;
        for (const RunResult& run : resultOf(index).repeats) {
            const Checkpoint* reached = firstReaching(run, reference_, comparison_.fullTarget());
            if (reached != nullptr && !std::isnan((*reached)[quantity])) {
                values.push_back((*reached)[quantity]);
            }
        }
        return median(values);
    }

    void findCostsToTarget() {
        for (const std::size_t index : comparison_.ranking) {
            const auto toTarget = [&](Quantity cost) {
                return medianInterval(overRepeats(resultOf(index), [&](const RunResult& run) {
                    return costToTarget(run, reference_, comparison_.fullTarget(), cost);
                }));
            };
            Standing& standing = comparison_.standings[index];
            standing.passesToTarget = toTarget(Quantity::Passes);
            standing.iterationsToTarget = toTarget(Quantity::Iteration);
            if (standing.passesToTarget.median < infinity) {
                standing.testLossAtTarget = medianAtTarget(index, Quantity::TestLoss);
                standing.testErrorAtTarget = medianAtTarget(index, Quantity::TestError);
            }
            const Interval seconds = toTarget(Quantity::Seconds);
            standing.secondsToTarget = {seconds.median, seconds.low / timingDrift, seconds.high * timingDrift,
                                        notANumber};
        }
    }

    /// The curve with that label; failing that, in any letter case, or the best member of a sweep with it.
    void chooseBaseline(const std::string& name) {
        const auto likeness = [&, lower = lowerCase(name)](const Curve& curve) {
            const std::string label = lowerCase(curve.spec.label);
            if (label == lower) {
                return curve.spec.label == name ? 3 : 2;
            }
            return curve.spec.members > 1 && label.starts_with(lower + ", ") ? 1 : 0;
        };
        if (!comparison_.ranking.empty()) {
            const std::size_t closest = std::ranges::max(
                comparison_.ranking, {}, [&](std::size_t index) { return likeness(results_.curves[index]); });
            comparison_.baseline = closest;
            comparison_.baselineIsNamed = likeness(results_.curves[closest]) > 0;
        }
        if (!name.empty() && !results_.curves.empty() && std::ranges::none_of(results_.curves, likeness)) {
            comparison_.warning =
                "No run is labelled " + inQuotes(name) + ", so the baseline is the best run.";
        }
    }

    Basis basisFor(const Standing& a, const Standing& b) const {
        const auto& [first, second] = a.cost <= b.cost ? std::tie(a, b) : std::tie(b, a);
        if (!comparison_.ranksByWork() || first.passesToConverge == infinity) {
            return Basis::FinalValue;
        }
        if (comparison_.racesToGoodEnough()) {
            return Basis::Work;
        }
        if (a.diverged + b.diverged > 0) {
            return Basis::FinalValue;
        }
        // A run that stopped at the tolerance may end above one that never met it.
        const bool endsLower = first.finalValue.median < second.finalValue.median;
        return second.passesToConverge == infinity && endsLower ? Basis::FinalValue : Basis::Work;
    }

    double mostCost() const {
        double most = 0;
        for (const std::size_t index : comparison_.ranking) {
            most = std::fmax(most, median(overRepeats(resultOf(index), [&](const RunResult& run) {
                                 return run.judged()[comparison_.cost];
                             })));
        }
        return most;
    }

    /// A repeat that did not converge counts with the work that it did, which is less than it would need. One
    /// that stopped short of a good model must not seem quick, so that counts with the whole budget.
    Vector workOf(std::size_t index) const {
        const bool isByIterations = comparison_.cost == Quantity::Iteration;
        const double leastCounted = comparison_.racesToGoodEnough() || isByIterations ? mostCost() : 0;
        Vector work = comparison_.standings[index].costs;
        for (std::size_t r = 0; r < work.size(); ++r) {
            const RunResult& run = resultOf(index).repeats[r];
            if (work[r] == infinity && run.stop != StopReason::Diverged) {
                work[r] = std::max(costAt(run.trace.back(), comparison_.cost), leastCounted);
            }
        }
        return work;
    }

    /// The ratio between the checkpoint at which a curve converges and the one before it, as a logarithm.
    double granularityOfWork(std::size_t index) const {
        const std::vector<Checkpoint>& trace = resultOf(index).repeats[0].trace;
        const double work = workOf(index)[0];
        double before = 0;
        for (std::size_t c = 0; c < trace.size() && costAt(trace[c], comparison_.cost) < work; ++c) {
            before = costAt(trace[c], comparison_.cost);
        }
        return work > 0 && work < infinity ? (work - before) / work : 0;
    }

    PairedTest testOf(std::size_t a, std::size_t b) const {
        const Standing& first = comparison_.standings[a];
        const Standing& second = comparison_.standings[b];
        const bool sharesSeeds = results_.logs
                                     ? shareSeeds(resultOf(a), resultOf(b))
                                     : !results_.curves[a].isImported() && !results_.curves[b].isImported();
        const auto pairing = sharesSeeds ? PairedTest::Pairing::BySeed : PairedTest::Pairing::None;
        if (basisFor(first, second) == Basis::Work) {
            const double oneGradient = 1 / real(results_.definition.rows);
            return {
                workOf(a),
                workOf(b),
                {.floor = oneGradient, .granularity = std::min(granularityOfWork(a), granularityOfWork(b))},
                pairing};
        }
        Scale scale = scale_;
        const bool haveSameWeights = comparison_.finishLine == FinishLine::RoundOff &&
                                     std::max(first.passesToConverge, second.passesToConverge) < infinity;
        if (needsTestRows(comparison_.quantity) && haveSameWeights) {
            scale.drift = std::pow(10.0, 1 - digitsOfTestQuantities) * std::abs(second.finalValue.median);
        }
        return {first.finalValues, second.finalValues, scale, pairing};
    }

    using Procedure = std::vector<Verdict> (*)(std::span<const std::vector<PairedTest>>);

    /// The first of the `references` is the one that effects refer to.
    void judgeAgainst(const std::vector<std::size_t>& references, std::vector<std::size_t> others,
                      Procedure procedure, std::optional<Judgement> Standing::* slot) {
        std::erase(others, references[0]);
        std::vector<std::vector<PairedTest>> tests(others.size());
        for (std::size_t i = 0; i < others.size(); ++i) {
            // Only those ahead of a run can challenge it.
            for (std::size_t r = 0; r < references.size() && references[r] != others[i]; ++r) {
                tests[i].push_back(testOf(others[i], references[r]));
            }
        }
        const std::vector<Verdict> verdicts = procedure(tests);
        for (std::size_t i = 0; i < others.size(); ++i) {
            Standing& standing = comparison_.standings[others[i]];
            const std::size_t challenger = verdicts[i].challenger;
            const Standing& reference = comparison_.standings[references[0]];
            Judgement judgement{verdicts[i], basisFor(standing, reference),
                                challenger > 0 ? std::optional(references[challenger]) : std::nullopt};
            const bool needsUnknownWork =
                std::max(standing.passesToConverge, reference.passesToConverge) == infinity;
            if (comparison_.racesToGoodEnough() && judgement.basis == Basis::Work && needsUnknownWork) {
                judgement.verdict.effect = {.isRatio = true};
            }
            standing.*slot = judgement;
        }
    }

    void judge() {
        std::vector<std::size_t> complete = comparison_.ranking;
        std::erase_if(complete, [&](std::size_t index) { return !resultOf(index).complete(); });
        if (complete.empty()) {
            return;
        }
        constexpr std::ptrdiff_t mostChallengers = 4; // More would add time, and hardly any verdicts.
        const std::vector leaders(complete.begin(),
                                  complete.begin() + std::min(std::ssize(complete), mostChallengers));
        judgeAgainst(leaders, complete, verdictsAgainstLeaders, &Standing::againstLeader);
        for (const std::size_t index : complete) {
            const Standing& standing = comparison_.standings[index];
            const bool isWorse =
                standing.againstLeader && standing.againstLeader->verdict.outcome == Verdict::Outcome::Worse;
            if (!isWorse && standing.finalValue.median < infinity) {
                comparison_.mayBeBest.push_back(index);
            }
        }
        const std::size_t baseline = comparison_.baseline.value_or(complete[0]);
        if (comparison_.baselineIsNamed && resultOf(baseline).complete()) {
            judgeAgainst({baseline}, complete, verdictsAgainstBaseline, &Standing::againstBaseline);
        } else if (baseline == complete[0]) {
            for (Standing& standing : comparison_.standings) {
                standing.againstBaseline = standing.againstLeader;
            }
        }
    }

    Question question_;
    Budget budget_;
    const CaseResults& results_;
    Reference reference_;
    Comparison comparison_;
    Scale scale_;
};

} // namespace

bool Comparison::isNearLeader(const Standing& standing) const {
    constexpr double nearRatio = 1.5;
    const double leader = standings.at(ranking.at(0)).cost;
    return !racesToGoodEnough() || leader == infinity || standing.cost <= nearRatio * leader;
}

double Comparison::mostPasses() const {
    double most = 0;
    for (const Standing& standing : standings) {
        most = std::fmax(most, standing.passes);
    }
    return most;
}

Quantity comparedQuantity(const Plan& plan) {
    if (plan.question.quantity) {
        return *plan.question.quantity;
    }
    for (const Quantity quantity : {Quantity::Gap, Quantity::Objective, Quantity::TestLoss}) {
        if (plan.measures.has(quantity)) {
            return quantity;
        }
    }
    return Quantity::Objective;
}

Scale scaleOf(Quantity quantity, const CaseResults& results) {
    if (results.logs) {
        return {.granularity = results.logs->granularity};
    }
    const Reference reference = results.reference();
    // Where a run itself set the best value seen, its gap is 0 and any ratio to it is meaningless.
    const bool isGap = quantity == Quantity::Gap || quantity == Quantity::BestGap;
    if (isGap && reference.isSetByRun) {
        return {};
    }
    const std::size_t testRows = results.definition.testRows;
    const bool countsRows = quantity == Quantity::TestError && testRows > 0 &&
                            (results.data.description.empty() || results.definition.model == torchModelName);
    return {.floor = resolutionOf(quantity, reference), .granularity = countsRows ? 1 / real(testRows) : 0};
}

std::vector<std::size_t> rankRuns(const Plan& plan, const CaseResults& results) {
    return Ranker(plan, results).rank();
}

Comparison compareRuns(const Plan& plan, const CaseResults& results) {
    return Ranker(plan, results).run();
}

} // namespace crescendo
