#include "core/kernels/implicit_slope.h"

namespace crescendo::kernels {

/// Newton's method on h(t) = t − score + reach·ℓ′(t). As h′ ≥ 1, each t has the root between itself and t −
/// h(t), which gives a bracket to halve where Newton's steps leave it or go on for long.
double implicitSlope(const ScalarLoss& loss, double target, double score, double reach, double guess) {
    constexpr double resolution = 1e-13; // A little above the round-off in h.
    constexpr int trustedTrials = 8;
    constexpr int mostTrials = 200; // Every second one at least halves the bracket.
    double low = -infinity;
    double high = infinity;
    double t = score - reach * guess;
    for (int trial = 0;; ++trial) {
        const double slope = loss.slope(t, target);
        const double curvature = loss.curvature(slope, target);
        const double excess = t - score + reach * slope;
        const double move = -excess / (1 + reach * curvature);
        if (!(std::abs(move) > resolution * (1 + std::abs(t) + std::abs(score))) || trial == mostTrials) {
            return slope + curvature * move;
        }
        low = std::max(low, std::min(t, t - excess));
        high = std::min(high, std::max(t, t - excess));
        const bool trusted = trial < trustedTrials || trial % 2 == 0;
        t = trusted && t + move >= low && t + move <= high ? t + move : (low + high) / 2;
    }
}

} // namespace crescendo::kernels
