#pragma once

#include "core/results/results.h"

namespace crescendo {

/// The text of summary.json.
std::string summaryJson(const Results& results);

/// What `crescendo inspect --json` prints.
std::string datasetJson(const Dataset& data, const std::string& loss,
                        const std::vector<std::string>& warnings);

/// The sum of the training rows' entries.
double valueSum(const Dataset& data);

} // namespace crescendo
