#pragma once

#include "core/experiment/sweeps.h"

namespace crescendo {

struct Plan;

// What the sensitivity plots need to have tuned. Both are empty unless the experiment has such a plot.

/// Each visible curve with step = "tune"; a sweep over steps gives one.
std::vector<CurveSpec> stepProbesOf(const Plan& plan);

/// For each heat map, its run at growth rates around its own, each with step = "tune".
std::vector<CurveSpec> growthProbesOf(const Plan& plan);

/// Whether the curve has a step and a growth rate.
bool canProbeGrowth(const CurveSpec& curve);

} // namespace crescendo
