#pragma once

#include "core/experiment/experiment.h"

namespace crescendo {

// The methods that are compared when nobody has chosen any, and how long they run.

/// The growing-sample methods and their usual rivals. Every step is tuned alike, and no method gets a second
/// tuned knob. Under an L1 penalty in `problem` the line-search method is left out.
std::vector<Settings> standardRunsFor(const Settings& problem);

/// The gap on each, and a profile over all.
std::vector<Settings> plotsForSeveralDataSets();

/// dynaSAGA's paper starts from 2κ rows, which on most data is all of them. Here it starts from at most this
/// share.
inline constexpr double largestFirstSample = 0.125;
Settings standardDynaSaga();

struct RaceSize {
    double passes = 0;
    double repeats = 0;

    bool operator==(const RaceSize&) const = default;
};

inline constexpr RaceSize fullRace{10, 10};

/// As much of the full race as ends in seconds, if a pass takes that many multiplications.
RaceSize raceSizeFor(double passCost);

} // namespace crescendo
