#include "core/methods/updates/update_rule.h"

namespace crescendo {
namespace {

/// Nesterov's form takes the step that the next iteration's momentum would add, too.
template <bool LooksAhead>
struct Momentum {
    explicit Momentum(const Options& options) : beta(options.number("momentum")) {}

    double direction(double g, double& m, double& /*v*/) const {
        m = beta * m + g;
        return LooksAhead ? g + beta * m : m;
    }

    double beta;
};

Parameter momentumKey() {
    return {.key = "momentum",
            .title = "Momentum β",
            .fallback = 0.9,
            .range = {.low = 0, .high = 1, .excludesHigh = true},
            .help = "β, for the updates momentum and nesterov.",
            .advanced = true};
}

/// A steady gradient moves the weights 1/(1 − β) times as far as it would alone.
double dampedStep(double plainStep, const Options& options) {
    return (1 - options.number("momentum")) * plainStep;
}

} // namespace

UpdateRule momentumUpdate() {
    return {.name = "momentum",
            .title = "Momentum",
            .summary = "Steps along a fading sum of all gradients so far.",
            .formula = "m ← βm + g; p = m",
            .source = "Polyak 1964, Some methods of speeding up the convergence of iteration methods",
            .parameters = {momentumKey()},
            .stepFormula = "1 − β times the method's",
            .automaticStep = dampedStep,
            .make = byCoordinate<Momentum<false>>};
}

UpdateRule nesterovUpdate() {
    return {.name = "nesterov",
            .title = "Nesterov",
            .summary = "Momentum that looks one step ahead.",
            .formula = "m ← βm + g; p = g + βm",
            .source = "Nesterov 1983, in the form of Sutskever, Martens, Dahl and Hinton 2013",
            .parameters = {momentumKey()},
            .stepFormula = "1 − β times the method's",
            .automaticStep = dampedStep,
            .make = byCoordinate<Momentum<true>>};
}

} // namespace crescendo
