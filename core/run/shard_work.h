#pragma once

#include "core/experiment/job.h"

#include <map>

namespace crescendo {

/// One of `count` processes that divide an experiment among them.
struct Shard {
    std::size_t index = 0; ///< From 0.
    std::size_t count = 1;
};

/// The work of one shard. Units are dealt in turn, alike in every process. A unit is the search for F*, one
/// repeat of a job, or a tuned job with all its repeats, which have to wait for the tuning.
class ShardWork {
public:
    ShardWork(const Plan& plan, Shard shard);

    /// How many shards would have something to do.
    static std::size_t unitsOf(const Plan& plan);

    bool findsOptimum(std::size_t caseIndex) const { return takes(caseIndex, 0); }

    /// The job with the other shards' repeats marked; nothing if all of it is theirs.
    std::optional<Job> partOf(Job job, std::size_t caseIndex) const;

private:
    bool takes(std::size_t caseIndex, std::size_t unit) const {
        return (caseIndex * unitsPerCase_ + unit) % shard_.count == shard_.index;
    }

    Shard shard_;
    std::map<std::string, std::size_t> firstUnits_;
    std::size_t unitsPerCase_ = 0;
};

} // namespace crescendo
