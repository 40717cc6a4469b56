#pragma once

#include "app/commands.h"
#include "core/experiment/experiment_file.h"
#include "core/run/case_context.h"

namespace crescendo::app {

/// Finds what is wrong with the options of `run` before any time is spent.
void checkRunArguments(const RunArguments& arguments);

RunOptions runOptionsFor(const RunArguments& arguments);

/// Runs an experiment as those options say, writes and prints its results, and gives the exit status.
int runAndPresent(const ExperimentFile& file, const RunArguments& arguments);

} // namespace crescendo::app
