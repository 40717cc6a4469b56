#pragma once

#include "core/support/numbers.h"

namespace crescendo {

/// Interpolates between order statistics. Values may be +∞ but not NaN; with none the result is NaN.
double quantile(std::span<const double> sorted, double share);
double median(Vector values);

/// The median of some repeats, and a range that holds the true median with the given probability.
struct Interval {
    double median = notANumber;
    double low = notANumber;
    double high = notANumber;
    double coverage = 0;
};

/// The narrowest pair of order statistics that covers at least 90%, whatever the distribution. Fewer than
/// five values cannot reach that; the interval is then their whole range, with its true coverage.
Interval medianInterval(Vector values);

/// P(X ≤ k) for the heads X in n tosses of a fair coin.
double fairCoinTail(std::size_t k, std::size_t n);

/// The least-squares line through some points, with a 95% interval for its slope.
struct FittedLine {
    double slope = notANumber;
    double intercept = notANumber;
    double margin = infinity; ///< Half the interval; infinite with fewer than three points.
};

FittedLine fitLine(const Vector& x, const Vector& y);

/// P(|T| ≥ t) for Student's distribution.
double studentTwoSided(double t, std::size_t degrees);
/// The t at which that probability is `level`.
double studentCritical(double level, std::size_t degrees);

} // namespace crescendo
