#pragma once

#include <functional>
#include <optional>

namespace crescendo {

/// A function of the step length t, and its derivative, at one point.
struct LinePoint {
    double step = 0;
    double value = 0;
    double slope = 0;
};

using LineFunction = std::function<LinePoint(double step)>;

// All searches need a falling `origin`, accept only the point that they evaluated last, and give nothing
// if they fail. They follow chapter 3 of Nocedal and Wright, Numerical Optimization.

/// Shortens the step by cubic interpolation until the Armijo condition holds.
std::optional<LinePoint> backtrack(const LineFunction& function, const LinePoint& origin, double step);

/// The same, but by halving.
std::optional<LinePoint> halveUntilDecrease(const LineFunction& function, const LinePoint& origin,
                                            double step);

/// Brackets, then zooms by cubic interpolation, until the strong Wolfe conditions hold.
std::optional<LinePoint> searchStrongWolfe(const LineFunction& function, const LinePoint& origin,
                                           double step);

} // namespace crescendo
