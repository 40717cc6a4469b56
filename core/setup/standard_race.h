#pragma once

#include "core/experiment/experiment.h"

namespace crescendo {

// The methods that are compared when nobody has chosen any, and how long they run.

struct StandardRace {
    std::vector<Settings> runs;
    std::string leftOut; ///< Which methods do not suit the problems, and why; empty if all do.
};

/// The growing-sample methods and their usual rivals, as far as they suit all problems of the experiment.
/// Every step is tuned alike, and so is EGR's growth, on which it depends as much.
StandardRace standardRaceFor(const Experiment& experiment);

/// Whether all its problems are linear models, as far as the settings tell.
bool hasLinearModels(const Experiment& experiment);

/// The convergence and the batch sizes on each, and a profile over all.
std::vector<Settings> plotsForSeveralDataSets(const Experiment& experiment);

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
