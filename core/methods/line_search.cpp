#include "core/methods/line_search.h"

#include "core/support/numbers.h"

#include <algorithm>

namespace crescendo {
namespace {

constexpr double decreaseShare = 1e-4;
constexpr double curvatureShare = 0.9;
constexpr int mostTrials = 30;

/// Differences this small are round-off. Allowing for them lets the slope guide the last iterations.
double noiseIn(const LinePoint& origin) {
    return 4 * epsilon * std::abs(origin.value);
}

bool decreasesEnough(const LinePoint& origin, const LinePoint& point) {
    return point.value <= origin.value + decreaseShare * point.step * origin.slope + noiseIn(origin);
}

/// The minimiser of the cubic through two points, kept between the shares `least` and `most` of the way
/// from a to b.
double interpolate(const LinePoint& a, const LinePoint& b, double least, double most) {
    const double width = b.step - a.step;
    const double d1 = a.slope + b.slope - 3 * (b.value - a.value) / width;
    const double d2 = std::copysign(std::sqrt(d1 * d1 - a.slope * b.slope), width);
    const double share = 1 - (b.slope + d2 - d1) / (b.slope - a.slope + 2 * d2);
    if (!std::isfinite(share)) {
        return a.step + width * (std::isfinite(b.value) ? (least + most) / 2 : least);
    }
    return a.step + width * std::clamp(share, least, most);
}

} // namespace

std::optional<LinePoint> backtrack(const LineFunction& function, const LinePoint& origin, double step) {
    for (int trial = 0; trial < mostTrials; ++trial) {
        const LinePoint point = function(step);
        if (decreasesEnough(origin, point)) {
            return point;
        }
        step = interpolate(origin, point, 1e-3, 0.6);
    }
    return std::nullopt;
}

std::optional<LinePoint> halveUntilDecrease(const LineFunction& function, const LinePoint& origin,
                                            double step) {
    constexpr int mostHalvings = 60; // Unscaled data can need a step that small.
    for (int halvings = 0; halvings < mostHalvings; ++halvings) {
        if (const LinePoint point = function(std::ldexp(step, -halvings)); decreasesEnough(origin, point)) {
            return point;
        }
    }
    return std::nullopt;
}

std::optional<LinePoint> searchStrongWolfe(const LineFunction& function, const LinePoint& origin,
                                           double step) {
    LinePoint low = origin; // The best so far with enough decrease.
    std::optional<LinePoint> high;
    for (int trial = 0; trial < mostTrials; ++trial) {
        const LinePoint point = function(step);
        const LinePoint before = low;
        if (!decreasesEnough(origin, point) || point.value > low.value + noiseIn(origin)) {
            high = point;
        } else if (std::abs(point.slope) <= -curvatureShare * origin.slope) {
            return point;
        } else {
            if (point.slope * (high ? high->step - low.step : 1) >= 0) {
                high = low;
            }
            low = point;
        }
        step = high ? interpolate(low, *high, low.step == 0 ? 1e-3 : 0.1, 0.9)
                    : interpolate(before, point, 2, 10);
    }
    return low.value < origin.value - noiseIn(origin) ? std::optional(function(low.step)) : std::nullopt;
}

} // namespace crescendo
