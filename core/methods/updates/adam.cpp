#include "core/methods/updates/update_rule.h"

namespace crescendo {
namespace {

class Adam {
public:
    void beginIteration() {
        // 1 − βᵏ by its own recursion, since βᵏ would sink to numbers on which processors are slow.
        meanWeight_ = meanDecay * meanWeight_ + (1 - meanDecay);
        squareWeight_ = squareDecay * squareWeight_ + (1 - squareDecay);
        meanCorrection_ = 1 / meanWeight_;
        squareCorrection_ = 1 / squareWeight_;
    }

    double direction(double g, double& m, double& v) const {
        m = meanDecay * m + (1 - meanDecay) * g;
        v = squareDecay * v + (1 - squareDecay) * g * g;
        return meanCorrection_ * m / (std::sqrt(squareCorrection_ * v) + guard);
    }

private:
    // The paper's values.
    static constexpr double meanDecay = 0.9;
    static constexpr double squareDecay = 0.999;
    static constexpr double guard = 1e-8;

    double meanWeight_ = 0;
    double squareWeight_ = 0;
    double meanCorrection_ = 1;
    double squareCorrection_ = 1;
};

/// The decay of the weights bypasses Adam's rescaling, which a penalty in the gradient would not.
struct AdamW : Adam {
    explicit AdamW(const Options& options) : weightDecay(options.number("weight_decay")) {}

    double weightDecay;
};

} // namespace

UpdateRule adamUpdate() {
    return {.name = "adam",
            .title = "Adam",
            .summary =
                "Divides a running mean of the gradients by the root of a running mean of their squares.",
            .formula = "m ← 0.9m + 0.1g; v ← 0.999v + 0.001g²; p = (m/(1 − 0.9ᵏ))/(√(v/(1 − 0.999ᵏ)) + 1e-8)",
            .source = "Kingma and Ba 2015, Adam: a method for stochastic optimization",
            .stepFormula = "0.001",
            .automaticStep = [](double /*plainStep*/, const Options& /*options*/) { return 0.001; },
            .make = byCoordinate<Adam>};
}

UpdateRule adamWUpdate() {
    UpdateRule rule = adamUpdate();
    rule.name = "adamw";
    rule.title = "AdamW";
    rule.summary = "Adam that also shrinks the weights in each step. It does not minimise F, so judge it by "
                   "the test loss.";
    rule.formula = "p = Adam's p + δw";
    rule.source = "Loshchilov and Hutter 2019, Decoupled weight decay regularization";
    rule.parameters = {{.key = "weight_decay",
                        .title = "Weight decay δ",
                        .fallback = 0.01,
                        .range = Range::atLeast(0),
                        .help = "δ, for the update adamw. It leaves intercepts and biases alone.",
                        .advanced = true}};
    rule.make = byCoordinate<AdamW>;
    rule.minimisesObjective = false;
    return rule;
}

} // namespace crescendo
