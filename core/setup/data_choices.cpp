#include "core/setup/data_choices.h"

#include "core/setup/label_names.h"
#include "core/support/text.h"

#include <algorithm>

namespace crescendo {
namespace {

constexpr std::size_t mostRowsLookedAt = 4000;

bool isWhole(const LabelClass& label) {
    return label.value == std::floor(label.value);
}

/// Classes that are numbered from 0 or 1 without gaps, nearly all with a fair number of rows. Ages and counts
/// have a long thin tail.
bool areNumberedClasses(const std::vector<LabelClass>& classes) {
    constexpr std::size_t fewRows = 5;
    constexpr double nearlyAll = 0.9;
    if (classes.empty() || !std::ranges::all_of(classes, isWhole) ||
        (classes.front().value != 0 && classes.front().value != 1)) {
        return false;
    }
    const auto common =
        std::ranges::count_if(classes, [](const LabelClass& label) { return label.count >= fewRows; });
    return real(common) >= nearlyAll * (classes.back().value - classes.front().value + 1);
}

/// Whole numbers that repeat enough to be codes, and are varied enough to be grades or counts.
bool allowsBothLosses(const Dataset& data) {
    constexpr std::size_t mostValues = 50;
    constexpr std::size_t leastRowsPerValue = 3;
    const std::size_t values = data.classes.size();
    return !data.textLabels && values > 2 && values <= mostValues &&
           leastRowsPerValue * values <= data.rows() && std::ranges::all_of(data.classes, isWhole);
}

/// Data sets for classification are mostly gathered so; a quantity thins out at its ends.
bool areEvenlyFilled(const std::vector<LabelClass>& classes) {
    constexpr std::size_t greatestRatio = 4;
    const auto [rarest, commonest] = std::ranges::minmax(classes, {}, &LabelClass::count);
    return greatestRatio * rarest.count >= commonest.count;
}

/// Of the features that are not constant, over evenly spread rows.
struct Spread {
    Vector largest;         ///< Magnitudes, in rising order.
    Vector deviations;      ///< In rising order.
    double offsetShare = 0; ///< How much of the rows' squared length their mean has.

    /// The greatest against the lower quartile, so that a few rare features do not count.
    static double ratioOf(const Vector& sorted) { return sorted.back() / sorted[sorted.size() / 4]; }
};

Spread spreadOf(const Matrix& matrix) {
    Vector sums(matrix.features());
    Vector squares(matrix.features());
    Vector largest(matrix.features());
    double rows = 0;
    for (std::size_t i = 0; i < matrix.rows(); i += 1 + matrix.rows() / mostRowsLookedAt, ++rows) {
        matrix.forEachEntry(i, [&](std::size_t j, double value) {
            sums[j] += value;
            squares[j] += value * value;
            largest[j] = std::max(largest[j], std::abs(value));
        });
    }
    Spread spread;
    double offset = 0;
    double total = 0;
    for (std::size_t j = 0; j < sums.size(); ++j) {
        const double squaredMean = sums[j] / rows * (sums[j] / rows);
        const double variance = squares[j] / rows - squaredMean;
        if (variance > 16 * epsilon * squaredMean) {
            spread.largest.push_back(largest[j]);
            spread.deviations.push_back(std::sqrt(variance));
            offset += squaredMean;
            total += squares[j] / rows;
        }
    }
    std::ranges::sort(spread.largest);
    std::ranges::sort(spread.deviations);
    spread.offsetShare = offset / total;
    return spread;
}

} // namespace

Suggestion suitableLoss(const Dataset& data) {
    if (data.structured) {
        return {data.structured->loss, "for " + data.structured->description};
    }
    const bool allowsBoth = allowsBothLosses(data);
    const std::string& name = data.report.labelName;
    const bool isNamedClasses = allowsBoth && namesClasses(name);
    const bool nameTellsNothing =
        data.report.profile.empty() || name.empty() || namingOf(name) == Naming::Certain;
    constexpr std::size_t mostStepsOfRating = 10;
    const bool looksLikeMarks = allowsBoth && !nameTellsNothing && data.classes.size() > mostStepsOfRating &&
                                !areEvenlyFilled(data.classes);
    const bool looksLikeClasses =
        (data.looksCategorical || areNumberedClasses(data.classes)) && !looksLikeMarks;
    if (!looksLikeClasses && !isNamedClasses) {
        return {"squared", "for a label that is a quantity", allowsBoth ? "multinomial" : ""};
    }
    const bool isSure = !allowsBoth || isNamedClasses || (nameTellsNothing && areEvenlyFilled(data.classes));
    return {data.classes.size() > 2 ? "multinomial" : "logistic",
            "for " + counted(data.classes.size(), "class"), isSure ? "" : "squared"};
}

Suggestion suitableScaling(const Dataset& data) {
    // Each of these alone makes κ some 25 to 400 times larger than it need be.
    constexpr double unequalDeviations = 5;
    constexpr double unequalMagnitudes = 20;
    constexpr double dominantOffset = 0.8;
    constexpr double farFromOne = 10;
    const Spread spread = spreadOf(data.train.matrix);
    if (spread.largest.empty()) {
        return {"none", "as no column varies"};
    }
    const double largest = spread.largest.back();
    const std::string reach = "as the values reach about " + formatRounded(roundedTo(largest, 1));
    if (data.train.matrix.isSparse()) {
        // Weights of words differ on purpose, and lie below 1.
        const bool helps =
            largest > farFromOne ||
            (largest > 1 && Spread::ratioOf(spread.largest) > unequalMagnitudes && data.scalesDiffer);
        return helps ? Suggestion{"max-abs", reach + "; this keeps the rows sparse"}
                     : Suggestion{"none", "as the values are of a moderate size"};
    }
    if (Spread::ratioOf(spread.deviations) > unequalDeviations) {
        return {"standardize", "as the columns' scales differ widely"};
    }
    if (spread.offsetShare > dominantOffset) {
        return {"standardize", "as the columns lie far from zero"};
    }
    if (largest > farFromOne || largest < 1 / farFromOne) {
        return {"max-abs", reach};
    }
    return {"none", "as the columns are of one moderate size"};
}

bool needsIntercept(const Dataset& data, bool classifies) {
    const bool isCentred = !data.scaling.centres.empty();
    const double rows = real(data.rows());
    if (classifies) {
        constexpr double lopsided = 1.2;
        const double commonest =
            data.classes.empty() ? 0 : real(std::ranges::max(data.classes, {}, &LabelClass::count).count);
        return isCentred && commonest > lopsided * rows / real(data.classes.size());
    }
    double mean = 0;
    double meanSquare = 0;
    for (const double label : data.train.labels) {
        mean += label / rows;
        meanSquare += label * label / rows;
    }
    // Centred features can fit none of the mean; others can fit some.
    return mean * mean > (isCentred ? 0.01 : 0.5) * meanSquare;
}

} // namespace crescendo
