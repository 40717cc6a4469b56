#pragma once

#include "core/problems/problem.h"

namespace crescendo {

/// What one pass takes, roughly, in multiplications on weights that lie in the caches. Beyond a million
/// weights they do not, and sparse steps take several times as long.
inline double passCostOf(const Problem& problem) {
    constexpr std::size_t cachedWeights = 1'000'000;
    constexpr double uncachedFactor = 8;
    return real(problem.rows()) * problem.rowCost() *
           (problem.dimension() > cachedWeights ? uncachedFactor : 1);
}

} // namespace crescendo
