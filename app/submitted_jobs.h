#pragma once

#include "app/slurm.h"
#include "core/store/parts.h"

#include <set>

namespace crescendo::app {

// Which of the jobs in Slurm's queue fill a result folder. Those that `submit` has queued are known by their
// numbers, in parts/jobs; one that was queued from a printed script is known by its name.

std::string jobNameFor(const Parts& parts);
void rememberJob(const Parts& parts, const slurm::Job& job);

/// The shards that are waiting or running. Throws an InputError if another experiment is filling the folder.
std::set<std::size_t> shardsInQueue(const Parts& parts);

} // namespace crescendo::app
