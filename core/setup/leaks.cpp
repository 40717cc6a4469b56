#include "core/setup/leaks.h"

#include "core/setup/row_sample.h"

#include <numeric>

namespace crescendo {
namespace {

constexpr std::size_t mostRowsForLeaks = 2000;

/// For normal variables, a correlation of 0.9986.
constexpr double leastDependence = 0.95;

/// With fewer to explain, a column can sort the classes by chance.
constexpr double fewestChangesByChance = 20;

/// The labels of a sample, and how far apart two of them are.
class LabelDistances {
public:
    LabelDistances(const Vector& labels, bool classifies) : classifies_(classifies) {
        Vector sorted = labels;
        std::ranges::sort(sorted);
        for (const double label : labels) {
            ranks_.push_back(real(std::ranges::upper_bound(sorted, label) - sorted.begin()));
        }
        Vector rising = ranks_;
        std::ranges::sort(rising);
        const double n = real(rising.size());
        double differingPairs = 0;
        double rankDistances = 0;
        for (std::size_t i = 0; i < rising.size(); ++i) {
            leastSum_ += i > 0 ? distance(rising[i - 1], rising[i]) : 0;
            differingPairs += n - rising[i];
            rankDistances += (2 * real(i) + 1 - n) * rising[i]; // Σ |rᵢ − rⱼ| over the pairs i < j.
        }
        changesByChance_ = 2 * differingPairs / n;
        sumByChance_ = classifies ? changesByChance_ : 2 * rankDistances / n;
    }

    bool canTell() const { return changesByChance_ >= fewestChangesByChance && sumByChance_ > 2 * leastSum_; }

    /// Categories have no order, so only neighbours within one count.
    double dependenceOn(const Vector& column, bool isCategory) const {
        std::vector<std::size_t> order(column.size());
        std::iota(order.begin(), order.end(), std::size_t{0});
        std::ranges::stable_sort(order, {}, [&](std::size_t i) { return column[i]; });
        double sum = 0;
        double pairs = 0;
        for (std::size_t k = 1; k < order.size(); ++k) {
            if (!isCategory || column[order[k - 1]] == column[order[k]]) {
                sum += distance(ranks_[order[k - 1]], ranks_[order[k]]);
                ++pairs;
            }
        }
        if (!isCategory) {
            return 1 - (sum - leastSum_) / (sumByChance_ - leastSum_);
        }
        constexpr double leastShareOfPairs = 0.8;
        const double share = pairs / real(order.size() - 1);
        return share < leastShareOfPairs ? 0 : 1 - sum / (share * sumByChance_);
    }

private:
    double distance(double a, double b) const {
        return classifies_ ? std::min(std::abs(a - b), 1.0) : std::abs(a - b);
    }

    bool classifies_;
    Vector ranks_;
    double leastSum_ = 0;    ///< Over neighbours in the labels' own order,
    double sumByChance_ = 0; ///< and expected in a random one.
    double changesByChance_ = 0;
};

/// The number, or for a category the position of its feature, which is the greatest under any scaling.
Vector valuesOf(const Matrix& matrix, const ColumnProfile& column) {
    Vector values;
    Vector features(column.features);
    for (std::size_t i = 0; i < matrix.rows(); ++i) {
        for (std::size_t j = 0; j < features.size(); ++j) {
            features[j] = matrix.at(i, column.firstFeature + j);
        }
        values.push_back(features.size() == 1 ? features[0]
                                              : real(std::ranges::max_element(features) - features.begin()));
    }
    return values;
}

} // namespace

std::vector<std::size_t> leakingColumns(const Dataset& data, bool classifies) {
    const std::vector<ColumnProfile>& columns = data.report.profile;
    std::vector<std::size_t> leaking;
    if (columns.empty()) {
        return leaking;
    }
    // Shuffled, or every column with ties would seem to determine the label of a sorted file.
    const LabelledRows sample = rowsAt(data.train, shuffledSample(data.rows(), mostRowsForLeaks));
    const LabelDistances labels(sample.labels, classifies);
    for (std::size_t c = 0; c < columns.size() && labels.canTell(); ++c) {
        const ColumnProfile& column = columns[c];
        if (column.features > 0 &&
            labels.dependenceOn(valuesOf(sample.matrix, column), column.features > 1) >= leastDependence) {
            leaking.push_back(c);
        }
    }
    return leaking;
}

} // namespace crescendo
