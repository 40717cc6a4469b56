#pragma once

#include "core/settings/quantities.h"

#include <optional>
#include <string>
#include <string_view>

// What the name of a metric or a column says about it.
namespace crescendo {

struct AxisName {
    Quantity axis = Quantity::Iteration; ///< Passes stand for epochs, and gradients for examples.
    std::size_t doubt = 0;               ///< Of several names for one axis, that with the least is the axis.
};

/// Nothing unless the name is that of a count of work or of a time.
std::optional<AxisName> axisNamed(std::string_view name);

/// Nothing if the name does not tell.
std::optional<bool> isHigherBetter(std::string_view metric);

bool namesBatchSize(std::string_view name);

/// Such as "train" or "validation".
bool namesSplit(std::string_view word);

/// How well a metric suits a ranking that nobody has chosen. A validation loss has the most, and a setting
/// such as the learning rate has 0.
int fitnessForRanking(std::string_view metric);

/// For an axis: "Validation loss" for "val/loss". A name with any unknown word stays as it is.
std::string titleOfMetric(const std::string& metric);

} // namespace crescendo
