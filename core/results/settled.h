#pragma once

#include "core/results/results.h"

namespace crescendo {

// From what tuning found back to settings that give the same run without any tuning.

Settings settledRun(const CurveSpec& curve, const Tuning::Trial& trial);

/// That one curve on that one case, as an experiment of its own.
Experiment experimentOfCurve(const Results& results, std::size_t caseIndex, std::size_t curve);

} // namespace crescendo
