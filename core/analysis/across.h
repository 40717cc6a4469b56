#pragma once

#include "core/analysis/comparison_table.h"

namespace crescendo {

// One comparison over several data sets. Gaps on different data cannot be averaged, so it works with ranks,
// and with the ratios of Dolan and Moré's performance profile (Mathematical Programming 91, 2002).

struct Across {
    std::vector<Comparison> comparisons; ///< For each case.
    /// By curve and case, from 1. Curves that tie share their places; NaN until a curve has a value.
    std::vector<Vector> ranks;
    Vector meanRanks;               ///< By curve; NaN unless it has a rank in every case.
    std::vector<std::size_t> order; ///< All curves, best first.
    std::string answer;             ///< Empty while runs go on.
};

Across compareAcross(const Results& results);

/// A row for each curve, with its mean rank, and on each data set its passes to the target and its test
/// result.
ComparisonTable tabulateAcross(const Results& results, const Across& across);

/// By curve, in rising order: on each data set, its median cost to the target over the least of any curve; +∞
/// where it does not get there.
std::vector<Vector> performanceRatios(const Results& results, Quantity cost);

} // namespace crescendo
