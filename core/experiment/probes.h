#pragma once

#include "core/experiment/sweeps.h"

namespace crescendo {

struct Plan;

// What some plots need besides the runs. Each list is empty unless the experiment has such a plot.

/// Each visible curve with step = "tune"; a sweep over steps gives one.
std::vector<CurveSpec> stepProbesOf(const Plan& plan);

/// For each heat map, its run at growth rates around its own, each with step = "tune".
std::vector<CurveSpec> growthProbesOf(const Plan& plan);

/// Whether the curve has a step and a growth rate.
bool canProbeGrowth(const CurveSpec& curve);

/// One run at several batch sizes, each with its own tuned step, on the way to one target.
struct BatchSweep {
    int plot = 0;
    std::size_t curve = 0; ///< The run's, among the plan's curves.
    std::size_t firstProbe = 0;
    std::size_t sizes = 0;
};

/// Fills in the plan's batch sweeps and their probes, the smallest batch first.
void addBatchSweeps(Plan& plan);

/// Whether the curve has a step and a batch size.
bool canProbeBatch(const CurveSpec& curve);

} // namespace crescendo
