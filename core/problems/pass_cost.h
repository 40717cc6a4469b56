#pragma once

#include "core/problems/problem.h"

namespace crescendo {

/// What one pass takes, roughly, in multiplications on weights that lie in the caches. Beyond a million
/// weights they do not. Sparse steps then take several times as long, and the sweeps over all weights that
/// checkpoints and large batches make count too.
inline double passCostOf(const Problem& problem) {
    constexpr std::size_t cachedWeights = 1'000'000;
    constexpr double uncachedFactor = 8;
    constexpr double sweepsInPass = 40;
    const double steps = real(problem.rows()) * problem.rowCost();
    return problem.dimension() <= cachedWeights
               ? steps
               : uncachedFactor * (steps + sweepsInPass * real(problem.dimension()));
}

} // namespace crescendo
