#include "core/run/launch.h"

#include "core/methods/catalogue.h"
#include "core/run/run_task.h"
#include "core/run/tuner.h"

namespace crescendo {
namespace {

using Channel = std::shared_ptr<JobChannel>;
using Plan = std::shared_ptr<const MethodPlan>;

void submitRepeats(const Channel& channel, const Plan& plan, std::size_t candidate, const Vector& steps,
                   const std::shared_ptr<const Optimum>& optimum) {
    const Job& job = channel->job();
    const bool together =
        plan->sharesRows && job.budget.seconds == 0 && !job.measures.has(Quantity::Variance) &&
        job.candidates[0]["side_by_side"] != Value(false) && !job.candidates[0].contains("tolerance");
    const std::size_t tasks = together ? 1 : job.curves();
    for (std::size_t repeat = 0; repeat < job.repeats; ++repeat) {
        for (std::size_t c = 0; c < tasks && !job.leftOut.contains(repeat); ++c) {
            channel->context().scheduler().submit(std::make_shared<RunTask>(
                channel, RunTask::Assignment{plan, optimum, candidate, repeat, c,
                                             tasks == 1 ? steps : Vector{steps[c]}}));
        }
    }
}

void startRepeats(const Channel& channel, const Plan& plan, std::optional<Tuning> tuning) {
    Vector steps = channel->job().steps;
    const std::size_t candidate = tuning ? tuning->best.candidate : 0;
    if (tuning && channel->job().candidates[candidate]["step"] == Value("tune")) {
        steps = {tuning->best.step};
    }
    channel->post(
        JobChannel::Ready{steps.empty() ? plan->step : steps[0], std::move(tuning), plan->warnings});
    if (channel->job().measures.has(Quantity::Distance)) {
        channel->context().whenOptimumIsKnown([=](const std::shared_ptr<const Optimum>& optimum) {
            submitRepeats(channel, plan, candidate, steps, optimum);
        });
    } else {
        submitRepeats(channel, plan, candidate, steps, nullptr);
    }
}

/// Gathers the candidates' tunings; the last one to arrive starts the repeats.
class TuningGroup {
public:
    TuningGroup(Channel channel, std::vector<Plan> plans)
        : channel_(std::move(channel)),
          plans_(std::move(plans)),
          tunings_(plans_.size()),
          missing_(plans_.size()) {}

    JobChannel& channel() const { return *channel_; }

    void report(std::size_t candidate, Tuning tuning) {
        tunings_[candidate] = std::move(tuning);
        if (--missing_ == 0) {
            const Tuning merged = mergeTunings(tunings_);
            startRepeats(channel_, plans_[merged.best.candidate], merged);
        }
    }

private:
    Channel channel_;
    std::vector<Plan> plans_;
    std::vector<Tuning> tunings_;
    std::atomic<std::size_t> missing_;
};

class TuningTask final : public Task {
public:
    TuningTask(std::shared_ptr<TuningGroup> group, std::size_t candidate, std::string key, Tuner tuner,
               double bytes)
        : Task(Pacing::UntilPaused, bytes, group->channel().stopToken()),
          group_(std::move(group)),
          candidate_(candidate),
          key_(std::move(key)),
          tuner_(std::move(tuner)) {}

    bool work(const Turn& turn) override {
        do {
            tuner_.advance();
        } while (!tuner_.finished() && !turn.isOver());
        if (tuner_.finished()) {
            group_->channel().context().stored().keep(key_, tuner_.result());
            group_->report(candidate_, tuner_.result());
        }
        return tuner_.finished();
    }
    void fail(std::exception_ptr error) override { group_->channel().fail(error); }

private:
    std::shared_ptr<TuningGroup> group_;
    std::size_t candidate_;
    std::string key_;
    Tuner tuner_;
};

void startTuning(const Channel& channel, const std::vector<Plan>& plans) {
    const Job& job = channel->job();
    const Problem& problem = channel->context().problem();
    const auto group = std::make_shared<TuningGroup>(channel, plans);
    for (std::size_t c = 0; c < plans.size(); ++c) {
        const Tuner::Setup setup = Tuner::setupFor(problem, job, c, channel->stopToken());
        const std::string key = StoredWork::tuningKey(job, c, setup.seeds);
        if (std::optional<Tuning> known =
                job.reusesStored ? channel->context().stored().tuning(key) : std::nullopt) {
            group->report(c, std::move(*known));
            continue;
        }
        Tuner tuner(problem, *plans[c], setup);
        const double bytes = plans[c]->bytesPerColumn * real(tuner.width());
        channel->context().scheduler().submit(
            std::make_shared<TuningTask>(group, c, key, std::move(tuner), bytes));
    }
}

void prepare(const Channel& channel) {
    const Job& job = channel->job();
    std::vector<Plan> plans;
    plans.reserve(job.candidates.size());
    for (const Settings& candidate : job.candidates) {
        plans.push_back(std::make_shared<MethodPlan>(
            planRun(channel->context().problem(), candidate, job.place, channel->stopToken())));
    }
    if (job.needsTuning()) {
        startTuning(channel, plans);
    } else {
        startRepeats(channel, plans[0], std::nullopt);
    }
}

} // namespace

void launch(const Channel& channel) {
    channel->context().scheduler().submit(makeTask(
        channel->stopToken(), [channel] { prepare(channel); },
        [channel](const std::exception_ptr& error) { channel->fail(error); }));
}

} // namespace crescendo
