#pragma once

#include "core/results/results.h"

namespace crescendo {

/// The final model of the leading run's first repeat as JSON, with all that turns a row of the file into its
/// input. Nothing unless the results are of one data set of rows, which is still loaded, and have those
/// weights.
std::optional<std::string> leadingModelJson(const Results& results);

Results withoutWeights(Results results);

} // namespace crescendo
