// Cyclic SAG with steps so small that its estimate stays close to the gradient, and can certify a stop.
#include "core/methods/estimators/full_table.h"
#include "core/methods/estimators/recipe.h"
#include "core/support/eigen_view.h"

namespace crescendo {
namespace {

double smallStep(const Problem& problem) {
    return 0.4 / (problem.smoothness() * real(problem.rows()));
}

/// Glasmachers' Lemma 2 needs a smooth objective and a constant step no larger than his.
bool canCertify(const Problem& problem, const Options& options, double step) {
    constexpr double roundOff = 1e-12; // The step may have been typed as a formula.
    return !problem.definition().estimatesSmoothness && problem.l1() == 0 && options.is("decay", "none") &&
           options.number("warmup") == 0 && step <= smallStep(problem) * (1 + roundOff);
}

class SmallStepSag final : public FullTable {
public:
    SmallStepSag(const FirstOrderSetup& setup, const SolverContext& context)
        : FullTable(setup, context, {.direction = Direction::Sag, .fills = true}),
          weights_(problem().dimension()),
          estimate_(problem().dimension()) {
        if (context.steps.size() <= 1 && canCertify(problem(), setup.options, stepSize())) {
            tolerance_ =
                setup.options.given("tolerance") ? setup.options.number("tolerance") : context.tolerance;
        }
        // ‖a‖ costs a sweep over the weights, so it is taken only often enough to add little.
        const double steps = 64 * real(problem().dimension()) / problem().rowCost();
        period_ = static_cast<std::int64_t>(std::clamp(steps, 1.0, real(problem().rows())));
    }

private:
    void plan(const Limit& limit) override {
        if (tolerance_ == 0) {
            FullTable::plan(limit);
            return;
        }
        const std::int64_t due = (progress_.iterations / period_ + 1) * period_;
        FullTable::plan({limit.gradients, std::min(limit.iterations, due), limit.strict});
        if (progress_.iterations == due && 2 * estimateNorm() <= tolerance_) {
            stopReason_ = StopReason::Converged;
        }
    }

    /// ‖a‖ of the latest step, where a = A/n + λw' and the weights have since moved from w' to w' − αa.
    double estimateNorm() {
        flush();
        engine().read(weights_, estimate_);
        problem().finishGradient(estimate_, problem().rows(), weights_);
        view(estimate_).head(eigenSize(problem().penalised())) /= 1 - stepSize() * problem().l2();
        return view(estimate_).norm();
    }

    Vector weights_;
    Vector estimate_;
    double tolerance_ = 0;
    std::int64_t period_ = 1;
};

void reviewSmallSteps(const FirstOrderSetup& setup, MethodPlan& plan) {
    const Problem& problem = *setup.problem;
    const Options& options = setup.options;
    if (options.given("tolerance") &&
        (options.is("step", "tune") ||
         !canCertify(problem, options, plan.step * options.number("step_scale")))) {
        options.refuse("tolerance", "can be certified only with a known L, l1 = 0, no decay or warm-up, and "
                                    "a step of at most 2/(5Ln); "
                                    "the tolerance in [budget] works with any");
    }
}

/// Glasmachers, Theorem 1.
Bounds smallStepBounds(const Derivation& d) {
    d.requireStep(0.4 / (d.smoothness * d.n), "2/(5*L*n)");
    return {
        d.geometric("bound", Quantity::Gap, d.firstGap, 0.4 / d.n * (1 - 0.9 / d.n) * d.mu / d.smoothness)};
}

} // namespace

Method smallStepSagMethod() {
    return firstOrderMethod(
        {.name = "small-step-sag",
         .title = "Small-step SAG",
         .family = family::table,
         .summary = "Cyclic SAG with steps so small that it can certify its own gradient norm.",
         .formula = "a = (A + D)/n + λw; stop when 2‖a‖ ≤ tolerance",
         .source = "Glasmachers 2016, Small stochastic average gradient steps",
         .parameters = {{.key = "tolerance",
                         .title = "Tolerance",
                         .kind = Kind::Number,
                         .range = Range::positive(),
                         .help = "Stops once ‖∇F‖ is certainly below this; by default the budget's."}},
         .bounds = smallStepBounds},
        {.estimator = makeEstimator<SmallStepSag>,
         .memory = Recipe::Memory::Table,
         .rows = Recipe::Rows::Own,
         .stepFormula = "2/(5Ln)",
         .automaticStep = [](const FirstOrderSetup& setup) { return smallStep(*setup.problem); },
         .whyPlainUpdates =
             "the certificate of small-step SAG holds only for plain steps; sag takes any update",
         .prepare = [](FirstOrderSetup& setup) { setup.sampler = &samplerNamed("cyclic"); },
         .review = reviewSmallSteps});
}

} // namespace crescendo
