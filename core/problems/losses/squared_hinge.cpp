#include "core/problems/losses/losses.h"

namespace crescendo {
namespace {

class SquaredHingeLoss final : public ScalarLoss {
public:
    double value(double score, double target) const override {
        return shortfall(score, target) * shortfall(score, target) / 2;
    }
    double slope(double score, double target) const override { return -target * shortfall(score, target); }
    double curvature(double slope, double /*target*/) const override { return slope != 0 ? 1 : 0; }
    double greatestCurvature() const override { return 1; }

private:
    /// How far the margin is below 1.
    static double shortfall(double score, double target) { return std::max(1 - target * score, 0.0); }
};

} // namespace

LossKind squaredHingeLoss() {
    return {.name = "squared-hinge",
            .formula = "½·max(0, 1 − bz)²",
            .source = "Cortes and Vapnik 1995",
            .labels = Labels::TwoClasses,
            .make = makeLoss<SquaredHingeLoss>};
}

} // namespace crescendo
