#include "core/problems/losses/losses.h"

namespace crescendo {
namespace {

class LogisticLoss final : public ScalarLoss {
public:
    /// In a form that never overflows.
    double value(double score, double target) const override {
        const double margin = target * score;
        return std::max(-margin, 0.0) + std::log1p(std::exp(-std::abs(margin)));
    }
    double slope(double score, double target) const override {
        return -target / (1 + std::exp(target * score));
    }

    /// |slope| is the probability of the wrong class.
    double curvature(double slope, double /*target*/) const override {
        return std::abs(slope) * (1 - std::abs(slope));
    }
    double greatestCurvature() const override { return 0.25; }
    kernels::LossKernel kernel() const override { return kernels::LossKernel::Logistic; }
};

} // namespace

LossKind logisticLoss() {
    return {.name = "logistic",
            .formula = "log(1 + exp(−bz))",
            .source = "Cox 1958",
            .labels = Labels::TwoClasses,
            .make = makeLoss<LogisticLoss>};
}

} // namespace crescendo
