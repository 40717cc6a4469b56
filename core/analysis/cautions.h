#pragma once

#include "core/analysis/comparison.h"

namespace crescendo {

// What a reader must know before trusting a comparison, with the likely cause and the remedy.

/// The share of the starting gap that the leading run closes; NaN without F* or a leader.
double shareClosed(const CaseResults& results, const Comparison& comparison);

/// A comparison in which the leader closes less than this says little about the methods.
inline constexpr double leastTellingShare = 0.5;

/// Empty while runs go on.
std::vector<Caution> cautionsOf(const Experiment& experiment, const CaseResults& results,
                                const Comparison& comparison);

} // namespace crescendo
