#include "core/problems/losses/losses.h"

namespace crescendo {
namespace {

class HuberLoss final : public ScalarLoss {
public:
    explicit HuberLoss(double delta) : delta_(delta) {}

    double value(double score, double target) const override {
        const double distance = std::abs(score - target);
        return distance <= delta_ ? distance * distance / 2 : delta_ * (distance - delta_ / 2);
    }
    double slope(double score, double target) const override {
        return std::clamp(score - target, -delta_, delta_);
    }
    double curvature(double slope, double /*target*/) const override {
        return std::abs(slope) < delta_ ? 1 : tailCurvature;
    }
    double greatestCurvature() const override { return 1; }

private:
    /// In place of 0. Where all residuals are in the tails, Newton's method would otherwise find no direction
    /// for a weight without a penalty, and take the point for the optimum.
    static constexpr double tailCurvature = 1e-8;

    double delta_;
};

} // namespace

LossKind huberLoss() {
    return {.name = "huber",
            .formula = "r²/2 for |r| ≤ δ, else δ(|r| − δ/2), with r = z − b",
            .source = "Huber 1964",
            .parameters = {{.key = "delta",
                            .title = "Huber's δ",
                            .fallback = 1,
                            .range = Range::positive(),
                            .help = "The residual beyond which the huber loss grows linearly.",
                            .advanced = true}},
            .make = [](const Options& problem) -> std::shared_ptr<const Loss> {
                return std::make_shared<HuberLoss>(problem.number("delta"));
            }};
}

} // namespace crescendo
