#pragma once

#include "core/results/results.h"

namespace crescendo {

/// Another program's repeats as finished runs, cut to the budget. What a reader should know of them is added
/// to `warnings`. Throws a SettingError about the run at `place` if nothing is left of a repeat.
std::vector<RunResult> runsFromRecorded(const std::vector<std::vector<Checkpoint>>& repeats,
                                        const Budget& budget, const Place& place,
                                        std::vector<std::string>& warnings);

} // namespace crescendo
