#include "core/data/scaling.h"

namespace crescendo {
namespace {

template <class Visit>
void changeAll(Matrix& matrix, const Visit& visit) {
    for (std::size_t i = 0; i < matrix.rows(); ++i) {
        matrix.changeEntries(i, visit);
    }
}

Vector divideFeatures(Vector divisors, Matrix& train, Matrix& test) {
    std::ranges::replace(divisors, 0.0, 1.0);
    for (Matrix* matrix : {&train, &test}) {
        changeAll(*matrix, [&](std::size_t j, double& value) { value /= divisors[j]; });
    }
    return divisors;
}

Vector largestMagnitudes(Matrix& train) {
    Vector largest(train.features());
    changeAll(train,
              [&](std::size_t j, double value) { largest[j] = std::max(largest[j], std::abs(value)); });
    return largest;
}

/// Values that differ by less than this share of their size are one number but for round-off, such as 0.3
/// and 0.1 + 0.2. It allows for a sum of some dozens of terms, or for printing with 15 digits.
constexpr double roundOff = 64 * std::numeric_limits<double>::epsilon();

Scaling standardize(Matrix& train, Matrix& test) {
    train.makeDense();
    test.makeDense();
    // Measured from the first row, so that the mean of a constant feature is exact.
    const Vector origin(train.values().begin(), train.values().begin() + train.features());
    const double rows = real(train.rows());
    Vector mean(train.features());
    changeAll(train, [&](std::size_t j, double value) { mean[j] += (value - origin[j]) / rows; });
    for (Matrix* matrix : {&train, &test}) {
        changeAll(*matrix, [&](std::size_t j, double& value) { value = (value - origin[j]) - mean[j]; });
    }
    const Vector unit = largestMagnitudes(train);
    changeAll(train, [&](std::size_t j, double& value) {
        value = unit[j] <= roundOff * std::abs(origin[j]) ? 0 : value;
    });
    // In units of the largest magnitude, so that no square overflows.
    Vector deviation(train.features());
    changeAll(train, [&](std::size_t j, double value) {
        deviation[j] += value == 0 ? 0 : (value / unit[j]) * (value / unit[j]);
    });
    for (std::size_t j = 0; j < deviation.size(); ++j) {
        deviation[j] = unit[j] * std::sqrt(deviation[j] / rows);
    }
    Vector centres(mean.size());
    std::ranges::transform(origin, mean, centres.begin(), std::plus());
    return {centres, divideFeatures(deviation, train, test)};
}

void normalizeRows(Matrix& matrix) {
    for (std::size_t i = 0; i < matrix.rows(); ++i) {
        double largest = 0;
        matrix.forEachEntry(i,
                            [&](std::size_t, double value) { largest = std::max(largest, std::abs(value)); });
        if (largest > 0) {
            matrix.changeEntries(i, [&](std::size_t, double& value) { value /= largest; });
            const double norm = std::sqrt(matrix.squaredNorm(i));
            matrix.changeEntries(i, [&](std::size_t, double& value) { value /= norm; });
        }
    }
}

} // namespace

std::size_t fillMissing(Matrix& train, Matrix& test) {
    const std::size_t missing = train.countIf([](double value) { return std::isnan(value); }) +
                                test.countIf([](double value) { return std::isnan(value); });
    if (missing == 0) {
        return 0;
    }
    Vector sums(train.features());
    Vector counts(train.features(), real(train.rows()));
    changeAll(train, [&](std::size_t j, double value) {
        sums[j] += std::isnan(value) ? 0 : value;
        counts[j] -= std::isnan(value) ? 1 : 0;
    });
    for (Matrix* matrix : {&train, &test}) {
        changeAll(*matrix, [&](std::size_t j, double& value) {
            value = std::isnan(value) ? sums[j] / std::max(counts[j], 1.0) : value;
        });
    }
    return missing;
}

bool scalesDifferWidely(const Matrix& matrix) {
    // Standardising so many features would cost more than it could gain.
    if (matrix.features() > 2000 || matrix.rows() * matrix.features() > 30 * matrix.values().size()) {
        return false;
    }
    Vector largest(matrix.features());
    for (std::size_t i = 0; i < matrix.rows(); i += 1 + matrix.rows() / 2000) {
        matrix.forEachEntry(
            i, [&](std::size_t j, double value) { largest[j] = std::max(largest[j], std::abs(value)); });
    }
    std::erase(largest, 0.0);
    std::ranges::sort(largest);
    return !largest.empty() && largest.back() > 20 * largest[largest.size() / 4];
}

Scaling applyScaling(std::string_view scaling, Matrix& train, Matrix& test) {
    if (scaling == "standardize") {
        return standardize(train, test);
    }
    if (scaling == "max-abs") {
        return {.divisors = divideFeatures(largestMagnitudes(train), train, test)};
    }
    if (scaling == "unit-rows") {
        normalizeRows(train);
        normalizeRows(test);
    }
    return {.unitRows = scaling == "unit-rows"};
}

} // namespace crescendo
