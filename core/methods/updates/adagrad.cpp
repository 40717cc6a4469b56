#include "core/methods/updates/update_rule.h"

namespace crescendo {
namespace {

struct AdaGrad {
    static constexpr double guard = 1e-10; ///< Against dividing by 0; PyTorch's value.

    double direction(double g, double& /*m*/, double& v) const {
        v += g * g;
        return g / (std::sqrt(v) + guard);
    }
};

} // namespace

UpdateRule adaGradUpdate() {
    return {.name = "adagrad",
            .title = "AdaGrad",
            .summary = "Gives each weight its own step, which falls as its gradients add up.",
            .formula = "v ← v + g²; p = g/(√v + 1e-10)",
            .source = "Duchi, Hazan and Singer 2011, Adaptive subgradient methods for online learning and "
                      "stochastic optimization",
            .stepFormula = "0.1",
            .automaticStep = [](double /*plainStep*/, const Options& /*options*/) { return 0.1; },
            .make = byCoordinate<AdaGrad>};
}

} // namespace crescendo
