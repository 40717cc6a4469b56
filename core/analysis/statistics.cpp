#include "core/analysis/statistics.h"

#include "core/support/eigen_view.h"

#include <boost/math/distributions/students_t.hpp>

#include <algorithm>
#include <numbers>

namespace crescendo {
namespace {

constexpr double wantedCoverage = 0.9;

/// In double precision throughout, which is several times quicker than Boost's default.
using Student = boost::math::students_t_distribution<
    double, boost::math::policies::policy<boost::math::policies::promote_double<false>>>;

} // namespace

double fairCoinTail(std::size_t k, std::size_t n) {
    double logTerm = -real(n) * std::numbers::ln2;
    double sum = std::exp(logTerm);
    for (std::size_t heads = 1; heads <= k; ++heads) {
        logTerm += std::log(real(n - heads + 1) / real(heads));
        sum += std::exp(logTerm);
    }
    return sum;
}

double quantile(std::span<const double> sorted, double share) {
    if (sorted.empty()) {
        return notANumber;
    }
    const double position = share * real(sorted.size() - 1);
    const auto below = static_cast<std::size_t>(position);
    const double rest = position - real(below);
    if (rest == 0 || sorted[below] == sorted[below + 1] || sorted[below] == -infinity) {
        return sorted[below];
    }
    return sorted[below] + rest * (sorted[below + 1] - sorted[below]);
}

double median(Vector values) {
    std::ranges::sort(values);
    return quantile(values, 0.5);
}

Interval medianInterval(Vector values) {
    if (values.empty()) {
        return {};
    }
    std::ranges::sort(values);
    const std::size_t n = values.size();
    // The median lies below the value with k others before it if at most k of n coins come up heads.
    std::size_t k = 0;
    for (std::size_t stride = n / 2; stride > 0; stride /= 2) {
        while (k + stride < n / 2 && 1 - 2 * fairCoinTail(k + stride, n) >= wantedCoverage) {
            k += stride;
        }
    }
    return {quantile(values, 0.5), values[k], values[n - 1 - k], std::max(0.0, 1 - 2 * fairCoinTail(k, n))};
}

double studentTwoSided(double t, std::size_t degrees) {
    return 2 * cdf(complement(Student(real(degrees)), t));
}

double studentCritical(double level, std::size_t degrees) {
    return boost::math::quantile(complement(Student(real(degrees)), level / 2));
}

FittedLine fitLine(const Vector& x, const Vector& y) {
    const Eigen::ArrayXd across = view(x).array() - view(x).sum() / real(x.size());
    const Eigen::ArrayXd up = view(y).array() - view(y).sum() / real(y.size());
    FittedLine line{.slope = (across * up).sum() / across.square().sum()};
    line.intercept = (view(y).sum() - line.slope * view(x).sum()) / real(x.size());
    if (x.size() > 2) {
        line.margin =
            studentCritical(0.05, x.size() - 2) *
            std::sqrt((up - line.slope * across).square().sum() / real(x.size() - 2) / across.square().sum());
    }
    return line;
}

} // namespace crescendo
