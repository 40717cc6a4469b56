#include "core/problems/losses/losses.h"

namespace crescendo {
namespace {

class SquaredLoss final : public ScalarLoss {
public:
    double value(double score, double target) const override {
        return (score - target) * (score - target) / 2;
    }
    double slope(double score, double target) const override { return score - target; }
    double curvature(double /*slope*/, double /*target*/) const override { return 1; }
    double greatestCurvature() const override { return 1; }
    double leastCurvature() const override { return 1; }
    kernels::LossKernel kernel() const override { return kernels::LossKernel::Squared; }
};

} // namespace

LossKind squaredLoss() {
    return {
        .name = "squared", .formula = "½(z − b)²", .source = "Legendre 1805", .make = makeLoss<SquaredLoss>};
}

} // namespace crescendo
