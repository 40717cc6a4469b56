#pragma once

#include "core/methods/interface/method.h"
#include "core/methods/line_search.h"

// What all forms of L-BFGS share.
namespace crescendo {

using QuasiNewtonMaker = std::unique_ptr<Solver> (*)(const Problem& problem, const Options& options,
                                                     const SolverContext& context);

/// Completes a description with its plan, the key `memory`, and what L-BFGS cannot take.
Method quasiNewtonMethod(Method method, QuasiNewtonMaker make);

/// On all rows: whether the slope along the direction shows that the gradient itself is round-off.
bool hasVanishedSlope(const LinePoint& origin);

/// On all rows. Nothing if the run can still try again without its curvature pairs.
std::optional<StopReason> stopAfterFailedSearch(const LinePoint& origin, bool hasPairs);

} // namespace crescendo
