#pragma once

#include "core/data/dataset.h"

#include <optional>
#include <stop_token>

namespace crescendo {

/// Dividing a column by s makes the penalty on its weight s² times as strong. With heavy tails, or columns
/// that differ only slightly, that can spoil the model.
///
/// Compares the scaled problem with a fit to the raw columns under λ = 1/n, by cross-validation. Gives 1 if
/// it is not clearly worse; otherwise the greatest of 0.01, 0.0001 and so on by which λ can be multiplied to
/// match that fit, or nothing if none comes close. Gives 1 without trying where there are too few rows to
/// tell, or too many weights to fit quickly.
std::optional<double> penaltyFactorFor(const Dataset& scaled, const Settings& problem,
                                       const std::stop_token& stop);

} // namespace crescendo
