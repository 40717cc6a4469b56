#include "core/run/launch.h"

#include "core/problems/optimum/statistical_accuracy.h"
#include "core/results/recorded_runs.h"
#include "core/run/candidate_search.h"
#include "core/run/run_task.h"
#include "core/run/tuner.h"
#include "core/scripts/script.h"
#include "core/support/text.h"

namespace crescendo {
namespace {

using Channel = std::shared_ptr<JobChannel>;
using SharedPlan = std::shared_ptr<const MethodPlan>;

void submitRepeats(const Channel& channel, const SharedPlan& plan, std::size_t candidate, const Vector& steps,
                   const std::shared_ptr<const Optimum>& optimum) {
    const Job& job = channel->job();
    const bool together = plan->sharesRows && job.budget.seconds == 0 &&
                          !job.measures.has(Quantity::Variance) && job.candidates[0].mayShareRows;
    const std::size_t tasks = together ? 1 : job.curves();
    for (std::size_t repeat = 0; repeat < job.repeats; ++repeat) {
        for (std::size_t c = 0; c < tasks && !job.leftOut.contains(repeat); ++c) {
            channel->context().scheduler().submit(
                std::make_shared<RunTask>(channel,
                                          RunTask::Assignment{plan, optimum, candidate, repeat, c,
                                                              tasks == 1 ? steps : Vector{steps[c]}}),
                laneOf(*plan));
        }
    }
}

void startRepeats(const Channel& channel, const SharedPlan& plan, std::optional<Tuning> tuning) {
    Vector steps = channel->job().steps;
    const std::size_t candidate = tuning ? tuning->best.candidate : 0;
    if (tuning && channel->job().candidates[candidate].tunesStep) {
        steps = {tuning->best.step};
    }
    channel->post(
        JobChannel::Ready{steps.empty() ? plan->step : steps[0], std::move(tuning), plan->warnings});
    if (channel->job().measures.has(Quantity::Distance)) {
        channel->context().whenOptimumIsKnown(Optimum::Detail::Value,
                                              [=](const std::shared_ptr<const Optimum>& optimum) {
                                                  submitRepeats(channel, plan, candidate, steps, optimum);
                                              });
    } else {
        submitRepeats(channel, plan, candidate, steps, nullptr);
    }
}

/// What to tune for, on the data of the case.
struct Aim {
    double level = 0; ///< Of F, or of the test loss.
    std::optional<double>
        gap; ///< Set if the level is so far above F*, which differs between draws of the data.
    std::shared_ptr<const SampledObjective> estimate;
};

/// Tunes a job's candidates, round after round, and then starts its repeats. Whichever worker ends a round
/// begins the next.
class TuningGroup : public std::enable_shared_from_this<TuningGroup> {
public:
    TuningGroup(Channel channel, std::vector<SharedPlan> plans, std::optional<Aim> aim)
        : channel_(std::move(channel)),
          plans_(std::move(plans)),
          aim_(std::move(aim)),
          search_(channel_->job(), tuningEffortFor(channel_->context().problem(), channel_->job().budget) !=
                                       TuningEffort::Full) {}

    JobChannel& channel() const { return *channel_; }
    void startRound();

    void report(std::size_t candidate, Tuning tuning) {
        std::unique_lock lock(mutex_);
        search_.report(candidate, std::move(tuning));
        if (--missing_ == 0) {
            lock.unlock();
            startRound();
        }
    }

private:
    void tune(std::size_t candidate, std::optional<double> likelyStep);

    Channel channel_;
    std::vector<SharedPlan> plans_;
    std::optional<Aim> aim_;
    std::mutex mutex_;
    CandidateSearch search_;
    std::size_t missing_ = 0;
};

class TuningTask final : public Task {
public:
    TuningTask(std::shared_ptr<TuningGroup> group, std::size_t candidate, std::string key, Tuner tuner)
        : Task(Priority::Tuning, tuner.bytes(), group->channel().stopToken()),
          group_(std::move(group)),
          candidate_(candidate),
          key_(std::move(key)),
          tuner_(std::move(tuner)),
          expected_(tuner_.usualWork()) {
        group_->channel().tuningWork().expected += expected_;
    }

    bool work(const Turn& turn) override {
        do {
            tuner_.advance();
            noteWork();
        } while (!tuner_.finished() && !turn.isOver());
        if (tuner_.finished()) {
            group_->channel().context().stored().keep(key_, tuner_.result());
            group_->report(candidate_, tuner_.result());
        }
        return tuner_.finished();
    }
    void fail(std::exception_ptr error) override { group_->channel().fail({std::move(error)}); }

    /// Each gets the same time, so the quick ones are done first.
    double position() const override { return tuner_.seconds(); }

private:
    /// A search may take more than the usual, so what is expected always keeps a little ahead of what is
    /// done.
    void noteWork() {
        JobChannel::TuningWork& work = group_->channel().tuningWork();
        const double done = tuner_.workDone();
        const double expected = tuner_.finished() ? done : std::max(expected_, done + 0.5);
        work.done += done - std::exchange(reported_, done);
        work.expected += expected - std::exchange(expected_, expected);
    }

    std::shared_ptr<TuningGroup> group_;
    std::size_t candidate_;
    std::string key_;
    Tuner tuner_;
    double expected_;
    double reported_ = 0;
};

void TuningGroup::startRound() {
    const std::vector<std::size_t> round = search_.nextRound();
    if (round.empty()) {
        const Tuning merged = search_.result();
        startRepeats(channel_, plans_[merged.best.candidate], merged);
        return;
    }
    missing_ = round.size();
    // All before any is tuned, so that none depends on which of its round end first.
    std::vector<std::optional<double>> likelySteps;
    std::ranges::transform(round, std::back_inserter(likelySteps),
                           [this](std::size_t candidate) { return search_.likelyStepOf(candidate); });
    for (std::size_t i = 0; i < round.size(); ++i) {
        tune(round[i], likelySteps[i]);
    }
}

/// Tuned on one draw, a step would suit that draw's test rows, and differ from seed to seed.
Tuner::Redrawn redrawnForTuning(const JobChannel& channel, std::size_t candidate, std::size_t seedIndex,
                                const std::optional<Aim>& aim) {
    const bool needsOptimum = aim && aim->gap;
    const Redraws::Draw draw =
        channel.context().redraws().forTuning(seedIndex, needsOptimum, channel.stopToken());
    Tuner::Redrawn redrawn{draw.problem, channel.plan(*draw.problem, candidate)};
    if (aim) {
        redrawn.target = needsOptimum ? draw.optimum->value + *aim->gap : aim->level;
    }
    return redrawn;
}

Tuner::Redrawn redrawnForValidation(const JobChannel& channel, std::size_t candidate, std::size_t seedIndex) {
    const Redraws::Draw draw = channel.context().redraws().forValidation(
        channel.job().variesData ? std::optional(seedIndex) : std::nullopt, channel.stopToken());
    return {draw.problem, channel.plan(*draw.problem, candidate)};
}

void TuningGroup::tune(std::size_t candidate, std::optional<double> likelyStep) {
    const Job& job = channel_->job();
    CaseContext& context = channel_->context();
    Tuner::Setup setup = Tuner::setupFor(context.problem(), job, candidate, channel_->stopToken(),
                                         context.redraws().hasValidationRows());
    setup.likelyStep = likelyStep;
    if (aim_) {
        setup.target = aim_->level;
        setup.estimate = aim_->estimate;
    }
    if (setup.goesBy == TuningValue::ValidationLoss) {
        setup.redraw = [channel = channel_, candidate](std::size_t seedIndex) {
            return redrawnForValidation(*channel, candidate, seedIndex);
        };
    } else if (job.variesData) {
        setup.redraw = [channel = channel_, candidate, aim = aim_](std::size_t seedIndex) {
            return redrawnForTuning(*channel, candidate, seedIndex, aim);
        };
    }
    const std::string key =
        tuningKey(job, candidate,
                  {.seeds = setup.seeds, .likelyStep = likelyStep, .effort = static_cast<int>(setup.effort)});
    if (std::optional<Tuning> known = job.reusesStored ? context.stored().tuning(key) : std::nullopt) {
        report(candidate, std::move(*known));
        return;
    }
    context.scheduler().submit(
        std::make_shared<TuningTask>(shared_from_this(), candidate, key,
                                     Tuner(context.problem(), *plans_[candidate], setup)),
        laneOf(*plans_[candidate]));
}

void submitStep(const Channel& channel, std::function<void()> step) {
    channel->context().scheduler().submit(
        makeTask(channel->stopToken(), std::move(step),
                 [channel](std::exception_ptr error) { channel->fail({std::move(error)}); }));
}

/// Nothing if no such gap is known, or if the start is already within it.
std::optional<Aim> aimOf(const JobChannel& channel, const TuningTarget& target, const Optimum& optimum) {
    const double gap = target.value.value_or(optimum.goodEnoughGap);
    const Aim aim{optimum.value + gap, gap,
                  SampledObjective::of(channel.context().problem(), optimum, channel.stopToken())};
    const bool liesAhead = aim.level < startingValue(channel.context().problem(), channel.stopToken());
    return optimum.certified() && liesAhead ? std::optional(aim) : std::nullopt;
}

void startTuning(const Channel& channel, const std::vector<SharedPlan>& plans) {
    const std::optional<TuningTarget>& target = channel->job().tuningTarget;
    if (target && target->isTestLoss) {
        std::make_shared<TuningGroup>(channel, plans, Aim{target->value.value()})->startRound();
        return;
    }
    if (!target || !(target->value || hasGoodEnoughGap(channel->context().problem()))) {
        std::make_shared<TuningGroup>(channel, plans, std::nullopt)->startRound();
        return;
    }
    channel->context().whenOptimumIsKnown(
        Optimum::Detail::Accuracy, [=, target = *target](const std::shared_ptr<const Optimum>& optimum) {
            submitStep(channel, [=] {
                std::make_shared<TuningGroup>(channel, plans, aimOf(*channel, target, *optimum))
                    ->startRound();
            });
        });
}

void prepare(const Channel& channel) {
    const Job& job = channel->job();
    std::vector<SharedPlan> plans;
    plans.reserve(job.candidates.size());
    for (std::size_t candidate = 0; candidate < job.candidates.size(); ++candidate) {
        plans.push_back(std::make_shared<MethodPlan>(channel->plan(channel->context().problem(), candidate)));
    }
    if (!plans[0]->recorded.empty()) {
        JobChannel::Ready ready{.warnings = plans[0]->warnings};
        ready.recorded = runsFromRecorded(plans[0]->recorded, job.budget, job.place, ready.warnings);
        channel->post(std::move(ready));
    } else if (job.needsTuning()) {
        startTuning(channel, plans);
    } else {
        startRepeats(channel, plans[0], std::nullopt);
    }
}

} // namespace

void launch(const Channel& channel) {
    submitStep(channel, [channel] {
        try {
            prepare(channel);
        } catch (const ScriptError&) {
            throw; // It costs only the runs that need the script.
        } catch (const InputError&) {
            channel->fail({std::current_exception(), RunState::Refused});
        }
    });
}

} // namespace crescendo
