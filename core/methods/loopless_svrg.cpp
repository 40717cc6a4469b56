#include "core/methods/estimators/common_keys.h"
#include "core/methods/estimators/recipe.h"
#include "core/methods/estimators/staged.h"

namespace crescendo {
namespace {

/// Tossing a coin after each step makes the length of a stage geometric, so that is drawn at once.
class LooplessStages final : public SampledStages {
public:
    using SampledStages::SampledStages;

private:
    Stage nextStage() override {
        Stage stage = SampledStages::nextStage();
        const double probability = 1 / real(stage.steps);
        const double misses = std::floor(std::log(stageRandom().uniform()) / std::log1p(-probability));
        stage.steps = 1 + static_cast<std::size_t>(misses);
        return stage;
    }
};

} // namespace

Method looplessSvrgMethod() {
    return firstOrderMethod(
        {.name = "loopless-svrg",
         .title = "Loopless SVRG",
         .family = family::anchored,
         .summary = "SVRG whose anchor moves at random times, and not after stages of one length.",
         .formula = "y = gᵢ(w) − gᵢ(w̃) + m̃; after each step, w̃ ← w with probability 1/n",
         .source = "Kovalev, Horváth and Richtárik 2020, Don't jump through hoops and remove those loops",
         .parameters = {common::automaticSize(
                            "inner", "Mean stage",
                            "The anchor moves with the probability 1 over this; auto is the anchor's rows."),
                        common::schedule({}, "The anchor's batch in each stage; by default all rows.")}},
        {.estimator = makeEstimator<LooplessStages>,
         .memory = Recipe::Memory::Anchor,
         .stepFormula = "1/(6L)",
         .automaticStep = stepOverL<6>,
         .prepare = checkStageLength});
}

} // namespace crescendo
