#pragma once

#include "core/methods/estimators/first_order.h"
#include "core/methods/interface/method.h"

// A first-order method is a sampler, an estimator and an update rule. A named method fixes the estimator and
// its automatic step; the other two are left to the keys `sampling` and `update`, so far as they make sense
// with it.
namespace crescendo {

/// What makes an estimator a named method.
struct Recipe {
    using Memory = EngineSpec::Memory;

    /// How far `sampling` applies.
    enum class Rows : std::uint8_t {
        Own,            ///< Not at all: the estimator chooses them.
        Sampled,        ///< Any sampler that does not nest its batches.
        GrowingBatches, ///< Any sampler.
    };

    std::unique_ptr<Solver> (*estimator)(const FirstOrderSetup& setup,
                                         const SolverContext& context) = nullptr;
    Memory memory = Memory::None;
    Rows rows = Rows::Sampled;

    std::string stepFormula; ///< What `step = "auto"` is with plain updates.
    double (*automaticStep)(const FirstOrderSetup& setup) = nullptr;

    std::string whyEqualRows;    ///< Empty if it takes a sampler that favours some rows.
    std::string whyPlainUpdates; ///< Empty if it takes any update rule.
    bool namedByUpdate = false;  ///< A run with a rule is then called "Adam", and not "SGD + Adam".

    /// Optional. Refuses the method's own keys where they do not suit the problem, and completes the engine's
    /// spec. The step is not known yet.
    void (*prepare)(FirstOrderSetup& setup) = nullptr;

    /// Optional. Sees the finished plan, to refuse it or add to it.
    void (*review)(const FirstOrderSetup& setup, MethodPlan& plan) = nullptr;
};

/// Recipe::estimator for a class of solver.
template <class Estimator>
std::unique_ptr<Solver> makeEstimator(const FirstOrderSetup& setup, const SolverContext& context) {
    return std::make_unique<Estimator>(setup, context);
}

/// Recipe::automaticStep for the step 1/(cL).
template <int C>
double stepOverL(const FirstOrderSetup& setup) {
    return 1.0 / C / setup.smoothness;
}

/// Completes a description with its plan, and with the keys of the step, the sampler and the update rule.
Method firstOrderMethod(Method method, const Recipe& recipe);

} // namespace crescendo
