#pragma once

#include "core/analysis/series.h"
#include "core/analysis/statistics.h"

namespace crescendo {

/// How a curve's final value changes from case to case.
struct Trend {
    Band band;
    FittedLine power; ///< Of the median's logarithm against that of x.
};

/// `across` is the constant that gives x, such as "n". It covers the cases in which the curve is complete;
/// of those with the same x, the first.
Trend trendOf(const std::vector<const CaseResults*>& cases, std::size_t curve, std::string_view across,
              Quantity quantity, double bandShare);

/// The mean over the repeats of the power of the iteration that the quantity follows, after the first tenth
/// of the run, with the margin of that mean.
FittedLine powerOfIteration(const CurveResult& result, const Reference& reference, Quantity quantity);

} // namespace crescendo
