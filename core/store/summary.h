#pragma once

#include "core/results/results.h"

#include <filesystem>

namespace crescendo {

/// The text of summary.json in that folder, to which the paths of nearby data are relative.
std::string summaryJson(const Results& results, const std::filesystem::path& folder = {});

/// What `crescendo inspect --json` prints.
std::string datasetJson(const Dataset& data, const std::string& loss,
                        const std::vector<std::string>& warnings);

/// The sum of the training rows' entries.
double valueSum(const Dataset& data);

} // namespace crescendo
