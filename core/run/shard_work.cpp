#include "core/run/shard_work.h"

namespace crescendo {
namespace {

/// Within one experiment this tells jobs apart, except that a probe is one with the run that answers it.
std::string workOf(const Job& job) {
    Value::List parts;
    std::ranges::transform(job.candidates, std::back_inserter(parts), &Member::settings);
    parts.insert(parts.end(), job.steps.begin(), job.steps.end());
    parts.emplace_back(job.tuningTarget.has_value());
    return Value(parts).toToml();
}

} // namespace

ShardWork::ShardWork(const Plan& plan, Shard shard) : shard_(shard) {
    if (shard.count == 1) {
        return;
    }
    unitsPerCase_ = plan.measures.needsOptimum() ? 1 : 0;
    for (const Job& job : allJobsOf(plan)) {
        if (firstUnits_.try_emplace(workOf(job), unitsPerCase_).second) {
            unitsPerCase_ += job.needsTuning() ? 1 : job.repeats;
        }
    }
}

std::size_t ShardWork::unitsOf(const Plan& plan) {
    return ShardWork(plan, {.count = 2}).unitsPerCase_ * plan.cases.size();
}

std::optional<Job> ShardWork::partOf(Job job, std::size_t caseIndex) const {
    if (shard_.count == 1) {
        return job;
    }
    const std::size_t first = firstUnits_.at(workOf(job));
    if (job.needsTuning()) {
        return takes(caseIndex, first) ? std::optional(std::move(job)) : std::nullopt;
    }
    for (std::size_t repeat = 0; repeat < job.repeats; ++repeat) {
        if (!takes(caseIndex, first + repeat)) {
            job.leftOut.insert(repeat);
        }
    }
    return job.leftOut.size() < job.repeats ? std::optional(std::move(job)) : std::nullopt;
}

} // namespace crescendo
