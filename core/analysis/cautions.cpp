#include "core/analysis/cautions.h"

#include "core/analysis/log_comparison.h"
#include "core/analysis/run_values.h"
#include "core/analysis/tuning_edges.h"
#include "core/experiment/budget.h"
#include "core/methods/catalogue.h"
#include "core/support/text.h"

namespace crescendo {
namespace {

constexpr std::size_t mostRunsNamed = 3;

double startOf(const CurveResult& result) {
    return median(
        overRepeats(result, [](const RunResult& run) { return run.trace[0][Quantity::Objective]; }));
}

double endOf(const CurveResult& result) {
    return median(
        overRepeats(result, [](const RunResult& run) { return finalValueOf(run, {}, Quantity::Objective); }));
}

bool isOfOneCase(const Remedy& remedy) {
    return remedy.settings.front().starts_with("data.") || remedy.settings.front().starts_with("problem.");
}

Remedy rankingByTestLoss() {
    return {"Rank by the test loss", {"compare.quantity=test_loss"}};
}

Caution blamingScales(const std::string& finding, const CaseResults& results) {
    return {finding + " The likely cause is that the columns are not scaled.", results.data.advice.rescaling};
}

Caution onLittleProgress(const Plan& plan, const CaseResults& results, double share) {
    const std::string finding = "No run made much progress: the best closes " +
                                formatRounded(100 * std::max(share, 0.0), 2) + "% of the gap.";
    if (results.data.advice.rescaling) {
        return blamingScales(finding, results);
    }
    // A first-order method needs some κ steps to get anywhere.
    const Problem::Definition& problem = results.definition;
    const double passes = plan.budget.passes;
    const double kappa = problem.constant("kappa");
    const std::string cause = kappa > real(problem.rows) * std::max(passes, 1.0)
                                  ? " The problem is badly conditioned (κ = " + formatRounded(kappa, 2) +
                                        "), so scale the data, raise l2 or allow more work."
                                  : " The budget or the steps are probably too small.";
    constexpr double muchMore = 10;
    return {finding + cause, morePasses(plan, muchMore)};
}

/// A leader that is good enough only just before the end has not shown that it stays so.
std::optional<Caution> onLateLeader(const Plan& plan, const CaseResults& results,
                                    const Comparison& comparison) {
    if (!comparison.racesToGoodEnough() || comparison.mayBeBest.empty()) {
        return std::nullopt;
    }
    const std::size_t index = comparison.mayBeBest[0];
    const Standing& leader = comparison.standings[index];
    const bool wasCutOff = results.curves[index].result->repeats[0].stop == StopReason::Budget;
    if (!wasCutOff || leader.passesToConverge == infinity ||
        holdingFactor * leader.passesToConverge <= leader.passes) {
        return std::nullopt;
    }
    const char* finding =
        comparison.goodEnough.source == GoodEnough::Source::BestTestLoss
            ? "The test loss was still falling near the end of the budget, so a better model may lie beyond "
              "it."
            : "The leader is good enough only near the end of the budget, so others may be close behind.";
    return Caution{finding, morePasses(plan, 2)};
}

std::optional<Caution> onCoarseCheckpoints(const CaseResults& results, const Comparison& comparison) {
    if (!comparison.racesToGoodEnough() || comparison.mayBeBest.empty()) {
        return std::nullopt;
    }
    const Curve& leader = results.curves[comparison.mayBeBest[0]];
    const RunResult& run = leader.result->repeats[0];
    const Checkpoint* reached = firstReaching(run, results.reference(), comparison.fullTarget());
    if (reached == nullptr || reached == run.trace.data() || leader.isImported()) {
        return std::nullopt;
    }
    constexpr double coarseShare = 0.3;
    const Checkpoint& before = *std::prev(reached);
    const bool skipsIterates = (*reached)[Quantity::Iteration] > before[Quantity::Iteration] + 1;
    if (!skipsIterates || before[Quantity::Passes] > (1 - coarseShare) * (*reached)[Quantity::Passes]) {
        return std::nullopt;
    }
    return Caution{"The checkpoints are too far apart to tell just when a run becomes good enough.",
                   Remedy{"Measure more often", {"budget.checkpoints=100", "budget.spacing=graded"}}};
}

std::optional<Caution> onRunsThatRose(const CaseResults& results, const Comparison& comparison) {
    std::vector<std::string> labels;
    bool haveSteps = true;
    for (const std::size_t index : comparison.ranking) {
        const CurveResult& result = *results.curves[index].result;
        const double start = startOf(result);
        const double end = endOf(result);
        // The table itself says which runs diverged.
        if (end > start + convergenceMargin(objectiveResolution(start)) && end < infinity) {
            labels.push_back(results.curves[index].fullLabel());
            haveSteps = haveSteps && !std::isnan(result.step);
        }
    }
    if (labels.empty()) {
        return std::nullopt;
    }
    const std::string finding = listedInWords(labels, mostRunsNamed) +
                                (labels.size() == 1 ? " ends above its start." : " end above their start.");
    if (results.data.advice.rescaling) {
        return blamingScales(finding, results);
    }
    return Caution{finding + (haveSteps ? " The step is probably too large; lower it, or set it to tune."
                                        : " A line search on a small batch can overshoot on the other rows; "
                                          "start with a larger batch, or scale the data.")};
}

std::optional<Caution> onImportsBelowOptimum(const CaseResults& results) {
    for (const Curve& curve : results.curves) {
        if (results.isOfAnotherObjective(curve)) {
            return Caution{curve.fullLabel() + " goes below the optimum " +
                           formatRounded(results.optimum->value, 6) +
                           ", so it is of another model or objective, and has no gap and no rank. To compare "
                           "such curves, open them as logs."};
        }
    }
    return std::nullopt;
}

std::optional<Caution> onOtherObjectives(const CaseResults& results, const Comparison& comparison) {
    std::vector<std::string> labels;
    for (const Curve& curve : results.curves) {
        if (!minimisesObjective(curve.member().settings)) {
            labels.push_back(curve.spec.label);
        }
    }
    if (labels.empty() || needsTestRows(comparison.quantity) || results.curves.size() < 2) {
        return std::nullopt;
    }
    const std::string finding =
        "Weight decay keeps " + listedInWords(labels, mostRunsNamed) +
        " from the minimum of the training loss, so only test rows can rank it fairly.";
    if (results.definition.testRows == 0) {
        return Caution{finding};
    }
    return Caution{finding, rankingByTestLoss()};
}

/// The convention of counting two gradients for a step that computes one can reverse a verdict.
std::optional<Caution> onUncomputedWork(const CaseResults& results, const Comparison& comparison) {
    if (comparison.mayBeBest.empty()) {
        return std::nullopt;
    }
    const Standing& leader = comparison.standings[comparison.mayBeBest[0]];
    const Reference reference = results.reference();
    for (const std::size_t index : comparison.ranking) {
        const RunResult& run = results.curves[index].result->repeats[0];
        const Checkpoint& last = run.trace.back();
        const double shareComputed = last[Quantity::Computed] / last[Quantity::Gradients];
        if (!(shareComputed < 1) || index == comparison.mayBeBest[0]) {
            continue;
        }
        // Could the leader have got this far with as few gradients as this run computed?
        const Standing& standing = comparison.standings[index];
        const double leaderNeeds =
            median(overRepeats(*results.curves[comparison.mayBeBest[0]].result, [&](const RunResult& ahead) {
                return costToTarget(ahead, reference, {comparison.quantity, standing.finalValue.median},
                                    Quantity::Passes);
            }));
        const bool convergesSooner = standing.passesToConverge * shareComputed < leader.passesToConverge;
        if (convergesSooner ||
            (leader.passesToConverge == infinity && leaderNeeds > standing.passes * shareComputed)) {
            return Caution{results.curves[index].fullLabel() + " computes only " +
                               formatRounded(100 * shareComputed, 2) +
                               "% of the gradients that it is charged, and could lead if only those counted.",
                           Remedy{"Count computed gradients", {"budget.work=computed"}}};
        }
    }
    return std::nullopt;
}

} // namespace

double shareClosed(const CaseResults& results, const Comparison& comparison) {
    const Reference reference = results.reference();
    double best = notANumber;
    if (reference.isSetByRun) {
        return best;
    }
    for (const std::size_t index : comparison.ranking) {
        const CurveResult& result = *results.curves[index].result;
        const double gap = startOf(result) - reference.objective;
        if (gap > convergenceMargin(gapResolution(reference)) && endOf(result) < infinity) {
            best = std::fmax(best, (startOf(result) - endOf(result)) / gap);
        }
    }
    return best;
}

bool saysLittle(const CaseResults& results, const Comparison& comparison) {
    constexpr double leastTellingShare = 0.5;
    const bool leaderConverges = comparison.ranksByWork() && !comparison.ranking.empty() &&
                                 comparison.standings[comparison.ranking[0]].passesToConverge < infinity;
    const bool isGoodEnough =
        leaderConverges && comparison.racesToGoodEnough() && comparison.quantity == Quantity::Gap;
    return !isGoodEnough && shareClosed(results, comparison) < leastTellingShare;
}

double noiseOfTestError(double error, const CaseResults& results) {
    return std::sqrt(error * (1 - error) / real(results.definition.testRows));
}

bool targetComesTooEarly(const CaseResults& results, const Comparison& comparison) {
    if (comparison.goodEnough.source != GoodEnough::Source::StatisticalError ||
        comparison.mayBeBest.empty() || !results.optimum) {
        return false;
    }
    constexpr double farInNoises = 3;
    const Standing& leader = comparison.standings[comparison.mayBeBest[0]];
    const Optimum& optimum = *results.optimum;
    if (results.definition.classifies) {
        return leader.testErrorAtTarget - optimum.testError >
               farInNoises * noiseOfTestError(leader.testErrorAtTarget, results);
    }
    return leader.testLossAtTarget - optimum.testLoss > farInNoises * optimum.testLossNoise;
}

std::optional<Remedy> morePasses(const Plan& plan, double factor) {
    const double passes = plan.budget.passes;
    if (passes == 0) {
        return std::nullopt;
    }
    const std::string more = formatExact(factor * passes);
    return Remedy{"Run " + more + " passes", {"budget.passes=" + more}};
}

std::vector<Caution> cautionsOf(const Plan& plan, const CaseResults& results, const Comparison& comparison) {
    if (!results.finished()) {
        return {};
    }
    std::vector<Caution> cautions = results.data.advice.cautions;
    if (!comparison.warning.empty()) {
        cautions.push_back({comparison.warning});
    }
    if (results.logs) {
        std::ranges::move(cautionsOnLogs(results, comparison), std::back_inserter(cautions));
        return cautions;
    }
    const bool wasStopped = std::ranges::any_of(
        comparison.ranking, [&](std::size_t index) { return !results.curves[index].result->complete(); });
    if (saysLittle(results, comparison) && !wasStopped) {
        cautions.push_back(onLittleProgress(plan, results, shareClosed(results, comparison)));
    }
    if (targetComesTooEarly(results, comparison)) {
        cautions.push_back({"On these data the statistical error is a poor guide to a good model, and the "
                            "test loss is a better one.",
                            rankingByTestLoss()});
    }
    for (const auto& caution :
         {onImportsBelowOptimum(results), onLateLeader(plan, results, comparison),
          onCoarseCheckpoints(results, comparison), onRunsThatRose(results, comparison),
          onUncomputedWork(results, comparison), onOtherObjectives(results, comparison)}) {
        if (caution) {
            cautions.push_back(*caution);
        }
    }
    std::ranges::move(cautionsOnTuningEdges(results), std::back_inserter(cautions));
    const std::optional<Remedy>& rescaling = results.data.advice.rescaling;
    if (rescaling && std::ranges::count(cautions, rescaling, &Caution::remedy) == 0) {
        cautions.push_back(results.data.advice.onScales());
    }
    // A case with data of its own takes no notice of [data].
    for (Caution& caution : plan.experiment.cases.empty() ? std::span<Caution>() : cautions) {
        if (caution.remedy && isOfOneCase(*caution.remedy)) {
            caution.text += " Its [[case]] could have " + joined(caution.remedy->settings, " and ") + ".";
            caution.remedy.reset();
        }
    }
    return cautions;
}

} // namespace crescendo
