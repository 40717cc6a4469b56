#pragma once

#include "core/problems/problem.h"

// For problems whose L is not known. What is found at the starting point bounds nothing elsewhere, but gives
// the automatic steps their scale.
namespace crescendo {

/// The largest curvature of the mean loss of some rows, to within a few percent.
double curvatureAtStart(const Problem& problem, RowSpan rows, const std::stop_token& stop);

/// An estimate of L: λ plus the largest curvature of a row that is likely to have most, and of two others.
double estimatedSmoothness(const Problem& problem, RowIndex likelyRow, const std::stop_token& stop);

} // namespace crescendo
