// Methods that step along the mean gradient of a batch: gradient descent, SGD and growing batches.
#include "core/methods/estimators/common_keys.h"
#include "core/methods/estimators/recipe.h"
#include "core/methods/updates/update_rule.h"

namespace crescendo {
namespace {

class BatchGradient final : public FirstOrderSolver {
public:
    BatchGradient(const FirstOrderSetup& setup, const SolverContext& context)
        : FirstOrderSolver(setup, context),
          schedule_(scheduleIfAny(setup.options, "schedule", problem().rows())),
          fixedSize_(setup.options.declares("batch") ? setup.options.size("batch", problem().rows())
                                                     : problem().rows()),
          nested_(setup.sampler->nests),
          sampler_(setup.samplerOver(problem().rows(), context.seed)) {}

private:
    std::size_t nextSize() {
        return schedule_ ? schedule_->size({static_cast<std::size_t>(progress_.iterations), taken_, passes()})
                         : fixedSize_;
    }

    std::size_t nextWork() override { return nextSize(); }

    void plan(const Limit& limit) override {
        const bool adaptive = schedule_ && schedule_->adaptive();
        std::size_t size = 0;
        do {
            size = nextSize();
            sampler_.draw(nextRows(size));
            if (adaptive && size < problem().rows()) {
                inform(*schedule_, nextRows(size));
            }
            addIteration(plainStep(size), size);
            taken_ = nested_ ? std::max(taken_, size) : taken_ + size;
        } while (!adaptive && hasRoom(limit) && affords(limit, nextSize()));
        progress_.batch = real(size);
        progress_.sample = real(nested_ ? size : problem().rows());
    }

    std::vector<Outcome> nextOutcomes() override {
        return {{1, plainStep(nextSize()), sampler_.nextDraws(nextSize())}};
    }

    std::unique_ptr<Schedule> schedule_;
    std::size_t fixedSize_;
    bool nested_;
    BatchSampler sampler_;
    std::size_t taken_ = 0;
};

Bounds descentBounds(const Derivation& d) {
    d.requireStep(1 / d.fullSmoothness, "1/L_full");
    return {d.geometric("bound", Quantity::Gap, d.firstGap, std::min(1.0, d.mu / d.fullSmoothness))};
}

/// Friedlander and Schmidt, Lemma 2.1 and §3.2: gap' ≤ (1 − μ/L)·gap + (1 − q/n)·V/(2qL). V is measured at
/// the checkpoints, and between two of them taken as the larger.
Bounds growingBatchBounds(const Derivation& d) {
    d.requireWord("sampling", "uniform");
    d.requireStep(1 / d.fullSmoothness, "1/L_full");
    const auto sizes = makeSchedule(d.options, "schedule", static_cast<std::size_t>(d.n));
    require(!sizes->adaptive(), "a schedule that is fixed in advance");
    require(!std::isnan(d.trace[0][Quantity::Variance]), "the variance to be measured");
    require(d.trace.back()[Quantity::Iteration] <= 1e6, "at most a million iterations");
    Bound bound{"bound", Quantity::Gap};
    double gap = d.firstGap;
    double previousSpread = 0;
    std::size_t k = 0;
    std::size_t taken = 0;
    const auto shareOf = [&](std::size_t size) { return (1 - real(size) / d.n) / real(size); };
    for (const Checkpoint& checkpoint : d.trace) {
        double carried = 0; // Σ of each iteration's share of V, shrunk by the later iterations.
        for (; real(k) < checkpoint[Quantity::Iteration]; ++k) {
            const std::size_t size = sizes->size({k, taken, real(taken) / d.n});
            gap *= 1 - d.mu / d.fullSmoothness;
            carried = carried * (1 - d.mu / d.fullSmoothness) + shareOf(size);
            taken += size;
        }
        const double share = shareOf(sizes->size({k, taken, real(taken) / d.n}));
        const double spread = share > 0 ? checkpoint[Quantity::Variance] / share : previousSpread;
        const bool oneStep = !bound.iterations.empty() && real(k) == bound.iterations.back() + 1;
        gap +=
            carried * (oneStep ? previousSpread : std::max(spread, previousSpread)) / (2 * d.fullSmoothness);
        previousSpread = spread;
        bound.iterations.push_back(real(k));
        bound.gradients.push_back(checkpoint[Quantity::Gradients]);
        bound.values.push_back(gap);
    }
    return {bound};
}

void prepareGrowingBatch(FirstOrderSetup& setup) {
    setup.engine.averages = setup.options.flag("average");
    if (setup.engine.rowWeights &&
        makeSchedule(setup.options, "schedule", setup.problem->rows())->adaptive()) {
        setup.options.refuse(
            "sampling",
            "the schedule would test the variance of equally likely rows, which is not this estimate's");
    }
}

Parameter averageParameter(bool advanced) {
    return {.key = "average",
            .title = "Average",
            .kind = Kind::Flag,
            .fallback = false,
            .help = "Reports the mean of the iterates w₁ … wₖ.",
            .advanced = advanced};
}

void prepareSgd(FirstOrderSetup& setup) {
    setup.options.size("batch");
    setup.engine.averages = setup.options.flag("average");
}

/// SGD itself, each update rule under its own name, and the usual step schedules.
std::vector<Method::Preset> sgdPresets() {
    constexpr int usualBatch = 32;
    std::vector<Method::Preset> presets(1);
    for (const UpdateRule& rule : std::span(updateRules()).subspan(1)) {
        presets.push_back(
            {.title = rule.title,
             .summary = rule.summary + " This is SGD with it; most methods take it as their update.",
             .settings = {{"update", rule.name}, {"batch", usualBatch}},
             .formula = rule.formula,
             .source = rule.source,
             .family = family::updates});
    }
    for (const std::string decay : {"cosine", "linear"}) {
        presets.push_back(
            {.title = "AdamW, " + decay + " decay",
             .summary = "A usual recipe for networks: the step rises over the first 5% of the budget, and "
                        "then falls to 0 at its end.",
             .settings = {{"update", "adamw"}, {"batch", usualBatch}, {"warmup", 0.05}, {"decay", decay}},
             .formula = decay == "cosine" ? "the step is α(1 + cos πu)/2, at the share u of the budget"
                                          : "the step is α(1 − u), at the share u of the budget",
             .source = updateRuleNamed("adamw").source,
             .family = family::updates});
    }
    return presets;
}

} // namespace

Method growingBatchMethod() {
    return firstOrderMethod(
        {.name = "growing-batch",
         .title = "Growing batch",
         .family = family::growing,
         .summary = "SGD whose batches grow until it is gradient descent.",
         .formula = "y = the mean of gᵢ over qₖ rows",
         .source = "Friedlander and Schmidt 2012, Hybrid deterministic-stochastic methods for data fitting",
         .parameters = {common::schedule({{"kind", "recurrence"}}, "The batch sizes."),
                        averageParameter(true)},
         .presets = {{},
                     {.title = "Inner-product test",
                      .summary = "SGD whose batch grows whenever its gradient may no longer point downhill.",
                      .settings = {{"schedule", Settings{{"kind", "inner-product"}}}},
                      .source = "Bollapragada, Byrd and Nocedal 2018, Adaptive sampling strategies for "
                                "stochastic optimization"}},
         .takesTorchModels = true,
         .growth = {.keepsBatchesSmall = true},
         .bounds = growingBatchBounds,
         .boundsNeedVariance = true},
        {.estimator = makeEstimator<BatchGradient>,
         .rows = Recipe::Rows::GrowingBatches,
         .stepFormula = "1/L",
         .automaticStep = stepOverL<1>,
         .prepare = prepareGrowingBatch});
}

Method sgdMethod() {
    return firstOrderMethod({.name = "sgd",
                             .title = "SGD",
                             .family = family::baseline,
                             .summary = "Steps along the gradient of a few random rows.",
                             .formula = "y = the mean of gᵢ over a batch",
                             .source = "Robbins and Monro 1951; averaging by Polyak and Juditsky 1992",
                             .parameters = {common::batch(), averageParameter(false)},
                             .presets = sgdPresets(),
                             .takesTorchModels = true,
                             .growth = {.otherForm = "growing-batch"}},
                            {.estimator = makeEstimator<BatchGradient>,
                             .stepFormula = "1/L",
                             .automaticStep = stepOverL<1>,
                             .namedByUpdate = true,
                             .prepare = prepareSgd});
}

Method gradientDescentMethod() {
    return firstOrderMethod({.name = "gd",
                             .title = "GD",
                             .family = family::baseline,
                             .summary = "Gradient descent, with a whole pass for every step.",
                             .formula = "y = the mean of gᵢ over all rows",
                             .source = "Cauchy 1847",
                             .takesTorchModels = true,
                             .growth = {.otherForm = "growing-batch"},
                             .bounds = descentBounds},
                            {.estimator = makeEstimator<BatchGradient>,
                             .rows = Recipe::Rows::Own,
                             .stepFormula = "1/L_full",
                             .automaticStep = [](const FirstOrderSetup& setup) {
                                 return 1 / setup.options.constants()("L_full");
                             }});
}

} // namespace crescendo
