#include "core/methods/estimators/common_keys.h"
#include "core/methods/estimators/recipe.h"
#include "core/methods/estimators/staged.h"

namespace crescendo {
namespace {

/// The paper's recursion is on v, whose rows include the penalty. The penalty's differences add up to λw, so
/// v = y + λw with the same recursion on y, which the engine keeps as A.
class RecursiveStages final : public SampledStages {
public:
    using SampledStages::SampledStages;

private:
    static constexpr Step recursiveStep{.kind = StepKind::Recursive, .sumWeight = 1};

    /// The first step of a stage is along the anchor's gradient alone.
    Step openStage(std::size_t anchorRows) override {
        addIteration({.rows = 0, .kind = StepKind::Recursive, .sumWeight = 1}, 0);
        progress_.batch = real(anchorRows);
        return recursiveStep;
    }
};

} // namespace

Method sarahMethod() {
    return firstOrderMethod(
        {.name = "sarah",
         .title = "SARAH",
         .family = family::anchored,
         .summary = "Carries a full gradient along, by how each row's has changed since the step before.",
         .formula = "y ← y + gᵢ(w) − gᵢ(w_previous), from the full gradient at the start of a stage",
         .source = "Nguyen, Liu, Scheinberg and Takáč 2017, SARAH: a novel method for machine learning "
                   "problems using stochastic recursive gradient",
         .parameters = {common::automaticSize("inner", "Stage length",
                                              "Steps on single rows in a stage; auto is the anchor's rows."),
                        common::schedule({},
                                         "The batch of each stage's first gradient; by default all rows.")}},
        {.estimator = makeEstimator<RecursiveStages>,
         .memory = Recipe::Memory::Previous,
         .stepFormula = "1/(2L)",
         .automaticStep = stepOverL<2>,
         .prepare = checkStageLength});
}

} // namespace crescendo
