#include "core/problems/losses/losses.h"

namespace crescendo {
namespace {

/// The slopes are p − e_b, where p = softmax(z), and the Hessian is diag(p) − ppᵀ.
class MultinomialLoss final : public Loss {
public:
    void fillCurvature(std::span<const double> slopes, double target, double* triangle) const override {
        const auto label = static_cast<std::size_t>(target);
        for (std::size_t c = 0; c < slopes.size(); triangle += ++c) {
            const double probability = slopes[c] + (c == label ? 1 : 0);
            for (std::size_t d = 0; d <= c; ++d) {
                triangle[d] = -probability * slopes[d];
            }
            if (label <= c) {
                triangle[label] -= probability;
            }
            triangle[c] += probability;
        }
    }

    void applyCurvature(std::span<const double> slopes, double target, double* direction) const override {
        const auto probability = [&](std::size_t c) { return slopes[c] + (real(c) == target ? 1 : 0); };
        double mean = 0;
        for (std::size_t c = 0; c < slopes.size(); ++c) {
            mean += probability(c) * direction[c];
        }
        for (std::size_t c = 0; c < slopes.size(); ++c) {
            direction[c] = probability(c) * (direction[c] - mean);
        }
    }

    /// |slope| is p or 1 − p, which give the same p(1 − p).
    double curvatureIn(std::size_t score, std::span<const double> slopes, double /*target*/) const override {
        return std::abs(slopes[score]) * (1 - std::abs(slopes[score]));
    }
    double greatestCurvature() const override { return 0.5; }
    kernels::LossKernel kernel() const override { return kernels::LossKernel::Softmax; }
};

} // namespace

LossKind multinomialLoss() {
    return {.name = "multinomial",
            .formula = "−log softmax(z)[b]",
            .source = "Theil 1969",
            .labels = Labels::Classes,
            .make = makeLoss<MultinomialLoss>};
}

} // namespace crescendo
