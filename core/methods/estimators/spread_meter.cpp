#include "core/methods/estimators/spread_meter.h"

#include "core/support/eigen_view.h"

#include <utility>

namespace crescendo {

double varianceOfGradients(double squaredNorms, const Vector& sum, std::size_t count) {
    if (count < 2) {
        return 0;
    }
    return std::max(squaredNorms - view(sum).squaredNorm() / real(count), 0.0) / real(count - 1);
}

SpreadMeter::SpreadMeter(const Problem& problem, const std::stop_token& stop)
    : problem_(problem),
      evaluator_(problem.evaluator(stop)),
      mean_(problem.dimension()),
      rowGradient_(problem.dimension()) {}

BatchSpread SpreadMeter::measure(RowSpan rows, const Vector& w, const Schedule& schedule) {
    double squaredNorms = 0;
    view(mean_).setZero();
    evaluator_->add(rows, w, mean_, &squaredNorms);
    BatchSpread spread{.variance = varianceOfGradients(squaredNorms, mean_, rows.size())};
    problem_.finishGradient(mean_, rows.size(), w);
    problem_.addL1Subgradient(mean_, w);
    spread.squaredNorm = view(mean_).squaredNorm();
    if (schedule.needsInnerProducts()) {
        spread.varianceAlongMean = varianceAlong(rows, w, mean_);
    }
    return spread;
}

/// A sparse row costs only its own weights, and those without a penalty.
double SpreadMeter::innerProduct(RowIndex row, const Vector& w, const Vector& direction) {
    evaluator_->add({&row, 1}, w, rowGradient_, nullptr);
    double product = 0;
    const auto take = [&](std::size_t first, std::size_t end) {
        for (std::size_t j = first; j < end; ++j) {
            product += std::exchange(rowGradient_[j], 0) * direction[j];
        }
    };
    if (problem_.featuresPerRow() == 0) {
        take(0, problem_.dimension());
        return product;
    }
    const std::size_t classes = problem_.definition().classes;
    for (const std::size_t feature : problem_.featuresOf(row)) {
        take(feature * classes, (feature + 1) * classes);
    }
    take(problem_.penalised(), problem_.dimension());
    return product;
}

/// By Welford's recurrence, since the products can be nearly equal.
double SpreadMeter::varianceAlong(RowSpan rows, const Vector& w, const Vector& direction) {
    double count = 0;
    double mean = 0;
    double squares = 0;
    for (const RowIndex row : rows) {
        const double product = innerProduct(row, w, direction);
        const double deviation = product - mean;
        mean += deviation / ++count;
        squares += deviation * (product - mean);
    }
    return count > 1 ? squares / (count - 1) : 0;
}

} // namespace crescendo
