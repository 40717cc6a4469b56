// SVRG, with an anchor of all rows or of a growing batch.
#include "core/methods/estimators/common_keys.h"
#include "core/methods/estimators/recipe.h"
#include "core/methods/estimators/staged.h"
#include "core/support/text.h"

namespace crescendo {
namespace {

/// Corrects only the rows that its anchor had.
class MixedStages final : public SampledStages {
public:
    MixedStages(const FirstOrderSetup& setup, const SolverContext& context)
        : SampledStages(setup, context), inAnchor_(problem().rows()) {}

private:
    Stage nextStage() override {
        const Stage stage = SampledStages::nextStage();
        inAnchor_.clear();
        for (const RowIndex row : stage.anchorRows) {
            inAnchor_.insert(row);
        }
        return stage;
    }

    void planSteps(const Limit& limit) override {
        while (mayStep(limit)) {
            RowIndex row = 0;
            sampler().draw({&row, 1});
            takeStep(row, inAnchor_.contains(row));
        }
    }

    std::vector<Outcome> nextOutcomes() override {
        if (stagesBegun() == 0) {
            return {};
        }
        return outcomesByMembership(sampler().poolOfNextRow(), inAnchor_, anchoredStep(), plainStep(1));
    }

    RowSet inAnchor_;
};

/// Johnson and Zhang, Theorem 1, which holds at the ends of stages.
Bounds svrgBounds(const Derivation& d) {
    d.requireWord("sampling", "uniform");
    d.requireWord("anchor", "random");
    require(d.step * d.smoothness < 0.25 * (1 - 1e-9), "a step below 1/(4L)");
    const double inner = d.options.is("inner", "auto") ? d.n : real(d.options.size("inner"));
    const double slack = 1 - 2 * d.smoothness * d.step;
    const double rate = 1 / (d.mu * d.step * slack * inner) + (1 - slack) / slack;
    require(rate < 1, "longer stages: the rate per stage is " + formatRounded(rate, 3) + ", not below 1");
    Bound bound{"bound", Quantity::Gap};
    const auto stages = static_cast<std::size_t>(d.trace.back()[Quantity::Iteration] / inner);
    for (std::size_t stage = 0; stage <= stages; stage += 1 + stages / 1000) {
        bound.iterations.push_back(real(stage) * inner);
        bound.gradients.push_back(real(stage) * (d.n + 2 * inner));
        bound.values.push_back(d.firstGap * std::pow(rate, real(stage)));
    }
    return {bound};
}

Parameter anchorChoice() {
    return {.key = "anchor",
            .title = "Next anchor",
            .kind = Kind::Choice,
            .fallback = "last",
            .words = {"last", "random"},
            .help = "Which of a stage's iterates the next stage starts from.",
            .advanced = true};
}

Parameters growingSvrgParameters() {
    return {common::schedule({{"kind", "recurrence"}, {"factor", 2}, {"add", 0}},
                             "The anchor's batch in each stage."),
            common::automaticSize("inner", "Stage length",
                                  "Steps in a stage; auto is the size of the anchor's batch."),
            anchorChoice()};
}

constexpr const char* growingSvrgSource =
    "Babanezhad, Ahmed, Virani, Schmidt, Konečný and Sallinen 2015, Stop wasting my gradients";

} // namespace

Method svrgMethod() {
    return firstOrderMethod(
        {.name = "svrg",
         .title = "SVRG",
         .family = family::anchored,
         .summary = "Corrects a row's gradient by its value at an anchor whose full gradient is known.",
         .formula = "y = gᵢ(w) − gᵢ(w̃) + m̃",
         .source = "Johnson and Zhang 2013, Accelerating stochastic gradient descent using predictive "
                   "variance reduction",
         .parameters = {common::automaticSize("inner", "Stage length", "Steps in a stage; auto is n."),
                        anchorChoice()},
         .growth = {.otherForm = "growing-svrg"},
         .bounds = svrgBounds},
        {.estimator = makeEstimator<SampledStages>,
         .memory = Recipe::Memory::Anchor,
         .stepFormula = "1/(4L)",
         .automaticStep = stepOverL<4>,
         .prepare = checkStageLength});
}

Method growingSvrgMethod() {
    return firstOrderMethod({.name = "growing-svrg",
                             .title = "Growing SVRG",
                             .family = family::anchored,
                             .summary = "SVRG whose anchor gradient comes from a growing batch.",
                             .formula = "y = gᵢ(w) − gᵢ(w̃) + m̃, with m̃ from 1, 2, 4, … rows",
                             .source = growingSvrgSource,
                             .parameters = growingSvrgParameters()},
                            {.estimator = makeEstimator<SampledStages>,
                             .memory = Recipe::Memory::Anchor,
                             .stepFormula = "1/(4L)",
                             .automaticStep = stepOverL<4>,
                             .prepare = checkStageLength});
}

Method mixedSvrgMethod() {
    return firstOrderMethod(
        {.name = "mixed-svrg",
         .title = "Mixed SVRG",
         .family = family::anchored,
         .summary = "Growing SVRG that takes a plain SGD step on rows outside the anchor's batch.",
         .formula = "y = gᵢ(w) − gᵢ(w̃) + m̃ inside the batch, and gᵢ(w) outside it",
         .source = growingSvrgSource,
         .parameters = growingSvrgParameters()},
        {.estimator = makeEstimator<MixedStages>,
         .memory = Recipe::Memory::Anchor,
         .stepFormula = "1/(4L)",
         .automaticStep = stepOverL<4>,
         .whyEqualRows =
             "its two kinds of step balance only if all rows are equally likely; growing-svrg takes it",
         .prepare = checkStageLength});
}

} // namespace crescendo
