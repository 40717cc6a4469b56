#pragma once

#include "core/analysis/series.h"
#include "core/analysis/statistics.h"

namespace crescendo {

/// How a curve's final value changes from case to case.
struct Trend {
    Band band;

    /// Of the logarithms. Where repeats redraw the data, it is the mean of their own slopes, whose margin
    /// narrows with more of them; otherwise the fit to the medians.
    FittedLine power;

    bool isProvisional = false; ///< Whether it rests on only some of the repeats, while the others run.
};

/// `across` is the constant that gives x, such as "n". It covers the cases in which the curve is complete, or
/// under way with its first repeats complete; of those with the same x, the first.
Trend trendOf(const Plan& plan, const std::vector<const CaseResults*>& cases, std::size_t curve,
              std::string_view across, Quantity quantity);

/// The mean over the repeats of the power of the iteration that the quantity follows, after the first tenth
/// of the run, with the margin of that mean.
FittedLine powerOfIteration(const CurveResult& result, const Reference& reference, Quantity quantity);

} // namespace crescendo
