#pragma once

#include "app/commands.h"
#include "core/results/results.h"
#include "core/store/result_files.h"

namespace crescendo::app {

/// Finds what would go wrong with the outputs before any time is spent.
void prepareOutputs(const Experiment& experiment, const OutputArguments& arguments);

/// Writes the result files, and says if that has moved earlier ones.
void writeFolder(const Results& results, const std::string& folder, FolderOptions options);

/// Whichever of the two are asked for, after a whole run.
void writeModelAndFolder(const Results& results, const OutputArguments& arguments);

/// Prints the ranking and the claims, and writes the exports that were asked for.
void presentResults(const Results& results, const OutputArguments& arguments);

void warn(const std::string& warning);

} // namespace crescendo::app
