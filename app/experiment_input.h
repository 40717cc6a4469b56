#pragma once

#include "app/commands.h"
#include "core/experiment/experiment_file.h"

namespace crescendo::app {

/// The experiment that is named, with the command line's changes. It has at least one run.
ExperimentFile experimentOf(const ExperimentArguments& arguments);

/// What --label gives: a position, or else a name.
Value columnNamed(const std::string& text);

/// Lets scripts run if the arguments allow that, and otherwise throws an InputError if the experiment names
/// any.
void obtainConsent(const Experiment& experiment, const ExperimentArguments& arguments);

} // namespace crescendo::app
