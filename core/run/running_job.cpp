#include "core/run/running_job.h"

#include "core/run/launch.h"
#include "core/run/run_task.h"

namespace crescendo {

RunningJob::RunningJob(std::shared_ptr<CaseContext> context, Job job)
    : job_(std::move(job)), channel_(std::make_shared<JobChannel>(std::move(context), job_)) {
    for (std::size_t c = 0; c < job_.curves(); ++c) {
        results_.push_back(
            std::make_shared<CurveResult>(CurveResult{.repeats = std::vector<RunResult>(job_.repeats)}));
        for (const std::size_t repeat : job_.leftOut) {
            results_.back()->repeats[repeat].stop = StopReason::Cancelled;
        }
    }
    launch(channel_);
}

RunningJob::~RunningJob() {
    channel_->close();
}

bool RunningJob::collect() {
    std::vector<JobChannel::News> news = stopped_ ? std::vector<JobChannel::News>() : channel_->takeNews();
    for (JobChannel::News& item : news) {
        if (auto* piece = std::get_if<JobChannel::Piece>(&item)) {
            CurveResult& result = *results_[piece->curve];
            (piece->isProvisional ? result.provisional : result.repeats[piece->repeat])
                .append(std::move(piece->run));
            continue;
        }
        for (std::size_t c = 0; c < results_.size(); ++c) {
            if (const auto* ready = std::get_if<JobChannel::Ready>(&item)) {
                results_[c]->step = job_.steps.empty() ? ready->step : job_.steps[c];
                results_[c]->tuning = ready->tuning;
                results_[c]->warnings = ready->warnings;
                if (!ready->recorded.empty()) {
                    results_[c]->repeats = ready->recorded;
                }
            } else {
                results_[c]->failure = std::get<JobChannel::Failure>(item).error;
                results_[c]->wasRefused = std::get<JobChannel::Failure>(item).isRefusal;
            }
        }
    }
    return !news.empty();
}

Workload RunningJob::workload() const {
    const JobChannel::TuningWork& tuning = channel_->tuningWork();
    Workload work{tuning.done, tuning.expected, job_.needsTuning() && !tuning.isOver};
    // Curves that run side by side keep step, so the first stands for all.
    for (const RunResult& run : results_[0]->repeats) {
        const double share = run.trace.empty() ? 0 : job_.budget.shareSpentAt(run.trace.back());
        work += {run.stop ? 1 : std::min(share, 1.0), 1};
    }
    return finished() ? Workload{work.expected, work.expected} : work;
}

bool RunningJob::finished() const {
    return std::ranges::all_of(results_, &CurveResult::finished);
}

bool RunningJob::complete() const {
    return std::ranges::all_of(results_, &CurveResult::complete);
}

void RunningJob::stop() {
    collect();
    if (finished()) {
        return;
    }
    stopped_ = true;
    channel_->close();
    for (const auto& result : results_) {
        result->cancelled = !result->complete();
        for (RunResult& run : result->repeats) {
            if (!run.stop && !run.trace.empty()) {
                const Checkpoint& last = run.trace.back();
                run.last = {last[Quantity::Objective], last[Quantity::GradientNorm], last[Quantity::TestLoss],
                            last[Quantity::TestError], last[Quantity::TestF1]};
            }
            run.stop = run.stop.value_or(StopReason::Cancelled);
        }
    }
}

bool RunningJob::extend(const Budget& budget) {
    const std::vector<std::shared_ptr<RunTask>> parked =
        complete() && job_.repeats > 0 ? channel_->takeParked() : std::vector<std::shared_ptr<RunTask>>();
    std::size_t runs = 0;
    for (const auto& task : parked) {
        runs += task->curves();
    }
    if (runs == 0 || runs != job_.curves() * job_.repeats) {
        return false;
    }
    job_.budget = budget;
    for (const auto& result : results_) {
        for (RunResult& run : result->repeats) {
            run.stop.reset();
            run.beforeOvershoot.reset();
        }
    }
    for (const auto& task : parked) {
        task->extend(budget);
        channel_->context().scheduler().submit(task, task->lane());
    }
    return true;
}

} // namespace crescendo
