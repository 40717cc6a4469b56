#pragma once

#include "core/experiment/experiment.h"

#include <filesystem>

namespace crescendo {

/// Throws an InputError if `output` is, by any name, a file that the experiment reads: data, a script, a
/// module of a script, or imported curves. Whatever writes a file that a user has named calls this first.
void refuseToOverwriteInput(const Experiment& experiment, const std::filesystem::path& output);

} // namespace crescendo
