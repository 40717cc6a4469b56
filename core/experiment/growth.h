#pragma once

#include "core/experiment/sweeps.h"

namespace crescendo {

// Varying how fast a run's schedule grows, for heat maps. Each kind of schedule says which
// of its numbers that is.

struct Growth {
    std::string key; ///< Empty if the run has no such number.
    double value = 0;
    bool spansDecades = false; ///< Whether useful values lie orders of magnitude apart.
};

Growth growthOf(const Settings& run);

/// Whether the run's batch or its sample is meant to grow.
bool isGrowing(const Settings& run);

/// The member with its growth 2^k times as fast, for each k in the range that gives a new value.
std::vector<Member> withGrowthScaled(const Member& member, int lowest, int highest, int stride);

} // namespace crescendo
