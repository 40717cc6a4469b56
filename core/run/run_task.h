#pragma once

#include "core/run/job_channel.h"
#include "core/run/runner.h"

namespace crescendo {

inline Task::Lane laneOf(const MethodPlan& plan) {
    if (plan.startsSlowly) {
        return Task::Lane::Training;
    }
    return plan.waitsOutside ? Task::Lane::Waiting : Task::Lane::Computing;
}

/// One repeat of one curve, or of several side by side.
class RunTask final : public Task {
public:
    struct Assignment {
        std::shared_ptr<const MethodPlan> plan;
        std::shared_ptr<const Optimum> optimum;
        std::size_t candidate = 0;
        std::size_t repeat = 0;
        std::size_t firstCurve = 0;
        Vector steps; ///< Empty to take the plan's.
    };

    RunTask(std::shared_ptr<JobChannel> channel, Assignment assignment);

    bool work(const Turn& turn) override;
    void fail(std::exception_ptr error) override { channel_->fail({std::move(error)}); }
    double position() const override { return runner_ ? runner_->shareSpent() : 0; }
    std::size_t dataDraw() const override { return redraws() ? assignment_.repeat : 0; }

    std::size_t curves() const { return std::max<std::size_t>(assignment_.steps.size(), 1); }

private:
    bool redraws() const { return channel_->job().redraws(assignment_.repeat); }
    bool keepsWeights() const;
    bool takeTurn(const Turn& turn);
    std::vector<JobChannel::Piece> takePieces();
    std::vector<std::string> keys() const;
    bool reuseStored();
    void redraw();
    void begin();
    void keepInStore() const;
    void post(JobChannel::Piece piece) const;

    std::shared_ptr<JobChannel> channel_;
    Redraws::Draw draw_; ///< Empty for a run on the data of its case. The plan refers to it.
    Assignment assignment_;
    std::shared_ptr<SampleFile> samples_;
    std::optional<Runner> runner_;
    std::vector<RunResult> toStore_; ///< Each column so far; empty if the run will not be stored.
};

} // namespace crescendo
