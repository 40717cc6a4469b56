#include "core/run/running_job.h"

#include "core/run/launch.h"

namespace crescendo {

RunningJob::RunningJob(std::shared_ptr<CaseContext> context, Job work)
    : channel_(std::make_shared<JobChannel>(std::move(context), std::move(work))) {
    for (std::size_t c = 0; c < job().curves(); ++c) {
        results_.push_back(
            std::make_shared<CurveResult>(CurveResult{.repeats = std::vector<RunResult>(job().repeats)}));
        for (const std::size_t repeat : job().leftOut) {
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
            results_[piece->curve]->repeats[piece->repeat].append(std::move(piece->run));
            continue;
        }
        for (std::size_t c = 0; c < results_.size(); ++c) {
            if (const auto* ready = std::get_if<JobChannel::Ready>(&item)) {
                results_[c]->step = job().steps.empty() ? ready->step : job().steps[c];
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
    Workload work{tuning.done, tuning.expected, job().needsTuning() && !tuning.isOver};
    // Curves that run side by side keep step, so the first stands for all.
    for (const RunResult& run : results_[0]->repeats) {
        const double share = run.trace.empty() ? 0 : job().budget.shareSpentAt(run.trace.back());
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

} // namespace crescendo
