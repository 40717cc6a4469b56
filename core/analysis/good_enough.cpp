#include "core/analysis/good_enough.h"

#include "core/analysis/series.h"
#include "core/problems/optimum/statistical_accuracy.h"
#include "core/support/text.h"

namespace crescendo {
namespace {

using Source = GoodEnough::Source;

struct BestTestLoss {
    double value = notANumber;
    double noise = notANumber;
};

/// The lowest point of any median curve.
BestTestLoss bestTestLossOf(const CaseResults& results) {
    BestTestLoss best;
    for (const Curve& curve : results.curves) {
        if (!curve.result || !curve.result->complete()) {
            continue;
        }
        std::vector<Series> repeats;
        for (const RunResult& run : curve.result->repeats) {
            RunResult judged{.trace = {run.withinBudget().begin(), run.withinBudget().end()},
                             .stop = run.stop};
            repeats.push_back(seriesOf(judged, {}, Quantity::Passes, Quantity::TestLoss));
        }
        const double noise = curve.result->repeats[0].last.testLossNoise; // An imported curve has none.
        for (const double loss : bandOf(repeats, 0).median) {
            if (loss < infinity && !(best.value <= loss)) {
                best = {loss, std::isnan(noise) ? best.noise : noise};
            }
        }
        best.noise = std::isnan(best.noise) ? noise : best.noise;
    }
    return best;
}

bool isStillSought(const CaseResults& results) {
    const bool isKnown = results.optimum && results.optimum->detail >= Optimum::Detail::Accuracy;
    return !isKnown && results.problem && hasGoodEnoughGap(*results.problem);
}

GoodEnough chooseTarget(const Question& question, const CaseResults& results) {
    const bool wantsTestLoss = question.quantity == Quantity::TestLoss;
    const double noise = results.optimum ? results.optimum->testLossNoise : notANumber;
    const double gap = results.optimum ? results.optimum->goodEnoughGap : notANumber;
    if (!wantsTestLoss && question.target) {
        return {Source::User, {Quantity::Gap, *question.target, true}, noise};
    }
    if (!wantsTestLoss && (!std::isnan(gap) || isStillSought(results))) {
        return {Source::StatisticalError, {Quantity::Gap, gap, true}, noise};
    }
    if (results.definition.testRows == 0) {
        return {Source::NoTestRows};
    }
    const BestTestLoss best = bestTestLossOf(results);
    if (question.target) {
        return {Source::User, {Quantity::TestLoss, *question.target, true}, best.noise};
    }
    return {
        Source::BestTestLoss, {Quantity::TestLoss, best.value + std::fmax(best.noise, 0), true}, best.noise};
}

bool startsWithin(const CaseResults& results, const Target& target) {
    const Reference reference = results.reference();
    return std::ranges::any_of(results.curves, [&](const Curve& curve) {
        if (!curve.result || curve.isImported() || curve.result->repeats[0].trace.empty()) {
            return false;
        }
        return reference.value(curve.result->repeats[0].trace[0], target.quantity) <= target.value;
    });
}

} // namespace

std::string GoodEnough::meaning() const {
    const bool isGap = target.quantity == Quantity::Gap;
    const std::string level =
        isGap ? "the training loss stays within " + formatRounded(target.value, 2) + " of its minimum"
              : "the test loss stays below " + formatRounded(target.value, 4);
    if (source == Source::User) {
        return "Good enough: " + level + ", which is the target that this experiment sets.";
    }
    return "Good enough: " + level +
           (isGap ? ", which is the error that comes from having only this many rows."
                  : ", which is the lowest of any run plus its noise.");
}

GoodEnough goodEnoughFor(const Plan& plan, const CaseResults& results) {
    if (plan.question.goal != Goal::GoodEnough) {
        return {};
    }
    GoodEnough found = chooseTarget(plan.question, results);
    if (found.applies() && startsWithin(results, found.target)) {
        found.source = Source::StartIsWithin;
    }
    return found;
}

} // namespace crescendo
