#pragma once

#include "core/kernels/loss.h"

namespace crescendo::kernels {

/// The slope s of a loss at the point to which a step along that very slope leads:
///     s = ℓ′(score − reach·s),
/// where `reach` ≥ 0 is how far a unit of slope moves the score. This is the proximal map of a linear model's
/// row, in one unknown. `guess` is where the search begins.
double implicitSlope(const ScalarLoss& loss, double target, double score, double reach, double guess);

} // namespace crescendo::kernels
