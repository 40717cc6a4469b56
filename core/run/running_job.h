#pragma once

#include "core/run/activity.h"
#include "core/run/job_channel.h"

namespace crescendo {

/// The owner's side of a job: its results so far. Destroying it stops the work without waiting for it.
class RunningJob {
public:
    RunningJob(std::shared_ptr<CaseContext> context, Job work);
    RunningJob(const RunningJob&) = delete;
    RunningJob& operator=(const RunningJob&) = delete;
    ~RunningJob();

    const Job& job() const { return channel_->job(); }
    std::shared_ptr<const CurveResult> result(std::size_t curve) const { return results_[curve]; }

    /// Takes in what the workers have sent, and tells whether there was anything.
    bool collect();

    Workload workload() const;
    bool hasEnded() const;
    bool complete() const;

    /// Marks what is not finished as cancelled, at once.
    void stop();

private:
    void apply(JobChannel::Ready& ready);
    void apply(JobChannel::Piece& piece);
    void apply(JobChannel::Failure& failure);
    bool followTuning();

    std::shared_ptr<JobChannel> channel_;
    std::vector<std::shared_ptr<CurveResult>> results_;
};

} // namespace crescendo
