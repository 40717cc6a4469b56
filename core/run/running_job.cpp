#include "core/run/running_job.h"

#include "core/run/launch.h"

namespace crescendo {
namespace {

double shareDone(const RunResult& run, const Budget& budget) {
    if (run.stop) {
        return 1;
    }
    if (run.trace.empty()) {
        return 0;
    }
    return std::min(budget.shareSpentAt(run.trace.back()), 1.0);
}

} // namespace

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

void RunningJob::apply(JobChannel::Ready& ready) {
    for (std::size_t c = 0; c < results_.size(); ++c) {
        CurveResult& result = *results_[c];
        result.step = job().steps.empty() ? ready.step : job().steps[c];
        result.tuning = ready.tuning;
        result.warnings = ready.warnings;
        if (!ready.recorded.empty()) {
            result.repeats = ready.recorded;
        }
        result.followRepeats();
    }
}

void RunningJob::apply(JobChannel::Piece& piece) {
    CurveResult& result = *results_[piece.curve];
    const bool endsRepeat = piece.run.stop.has_value();
    result.repeats[piece.repeat].append(std::move(piece.run));
    if (endsRepeat && !result.hasEnded()) {
        result.followRepeats();
    }
}

void RunningJob::apply(JobChannel::Failure& failure) {
    for (const auto& result : results_) {
        if (!result->hasEnded()) {
            result->failure = failure.error;
            result->moveOnTo(failure.state);
        }
    }
}

/// Tells whether it has come visibly further. A job that is tuned has one curve.
bool RunningJob::followTuning() {
    constexpr double visibleShare = 0.02;
    const JobChannel::TuningWork& work = channel_->tuningWork();
    CurveResult& result = *results_[0];
    if (result.state > RunState::Tuning || work.expected == 0) {
        return false;
    }
    const double share = work.done / work.expected;
    if (result.state == RunState::Tuning && share < result.tunedShare + visibleShare) {
        return false;
    }
    result.moveOnTo(RunState::Tuning);
    result.tunedShare = share;
    return true;
}

bool RunningJob::collect() {
    if (hasEnded()) {
        return false;
    }
    std::vector<JobChannel::Update> updates = channel_->takeUpdates();
    for (JobChannel::Update& item : updates) {
        std::visit([this](auto& content) { apply(content); }, item);
    }
    return followTuning() || !updates.empty();
}

Workload RunningJob::workload() const {
    const JobChannel::TuningWork& tuning = channel_->tuningWork();
    Workload work{tuning.done, tuning.expected,
                  job().needsTuning() && results_[0]->state <= RunState::Tuning};
    // Curves that run side by side keep step, so the first stands for all.
    for (const RunResult& run : results_[0]->repeats) {
        work += {shareDone(run, job().budget), 1};
    }
    if (hasEnded()) {
        return {work.expected, work.expected};
    }
    return work;
}

bool RunningJob::hasEnded() const {
    return std::ranges::all_of(results_, &CurveResult::hasEnded);
}

bool RunningJob::complete() const {
    return std::ranges::all_of(results_, &CurveResult::complete);
}

void RunningJob::stop() {
    collect();
    channel_->close();
    for (const auto& result : results_) {
        if (!result->hasEnded()) {
            result->moveOnTo(RunState::Cancelled);
        }
        std::ranges::for_each(result->repeats, &RunResult::cancel);
    }
}

} // namespace crescendo
