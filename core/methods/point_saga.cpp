#include "core/methods/estimators/full_table.h"
#include "core/methods/estimators/recipe.h"

namespace crescendo {
namespace {

std::unique_ptr<Solver> makePointSaga(const FirstOrderSetup& setup, const SolverContext& context) {
    return std::make_unique<FullTable>(setup, context, FullTable::Form{.direction = Direction::Saga});
}

void preparePointSaga(FirstOrderSetup& setup) {
    if (!setup.problem->hasRowProx()) {
        setup.options.refuse("method", "Point-SAGA solves a row's proximal problem exactly, which needs a "
                                       "linear model with one output; saga takes any");
    }
    setup.engine.proximal = true;
}

/// The step of Defazio's theorem. It is near 1/√(nLμ) where κ is far above n, and has no limit as μ falls to
/// 0.
double acceleratedStep(const FirstOrderSetup& setup) {
    const double n = real(setup.problem->rows());
    const double condition = setup.problem->condition();
    if (!std::isfinite(condition)) {
        return 1 / setup.smoothness;
    }
    return 2 * condition / (std::sqrt((n - 1) * (n - 1) + 4 * n * condition) + n - 1) / setup.smoothness;
}

} // namespace

Method pointSagaMethod() {
    return firstOrderMethod(
        {.name = "point-saga",
         .title = "Point-SAGA",
         .family = family::table,
         .summary = "Accelerated SAGA: a proximal step on each row, which pays where κ is above n.",
         .formula = "z = w + α(storedᵢ − A/n); w ← the minimiser of α(ℓᵢ(u) + λ‖u‖²/2) + ‖u − z‖²/2",
         .source = "Defazio 2016, A simple practical accelerated method for finite sums",
         .whyNoL1 = "Point-SAGA's step has no place for a threshold, so it cannot take l1 above 0; saga can"},
        {.estimator = makePointSaga,
         .memory = Recipe::Memory::Table,
         .stepFormula = "(√((n − 1)² + 4nκ) − n + 1)/(2nL), or 1/L if μ = 0",
         .automaticStep = acceleratedStep,
         .whyEqualRows =
             "Point-SAGA's step is on one whole row's loss, and has no term to reweigh; saga takes it",
         .whyPlainUpdates = "Point-SAGA moves to a minimiser, and has no direction that a rule could change",
         .prepare = preparePointSaga});
}

} // namespace crescendo
