#pragma once

#include "core/experiment/job.h"
#include "core/methods/interface/method.h"
#include "core/run/case_context.h"

#include <atomic>
#include <variant>

namespace crescendo {

/// Links a job's tasks on the workers to its results on the owner's thread. Workers only append updates.
class JobChannel {
public:
    struct Ready {
        double step = notANumber;
        std::optional<Tuning> tuning;
        std::vector<std::string> warnings;
        std::vector<RunResult> recorded; ///< Another program's repeats, which take the place of the job's.
    };
    struct Piece {
        std::size_t curve = 0;
        std::size_t repeat = 0;
        RunResult run;
    };
    struct Failure {
        std::exception_ptr error;
        RunState state = RunState::Failed;
    };
    using Update = std::variant<Ready, Piece, Failure>;

    JobChannel(std::shared_ptr<CaseContext> context, Job job)
        : context_(std::move(context)), job_(std::move(job)) {}

    CaseContext& context() const { return *context_; }
    const Job& job() const { return job_; }
    std::stop_token stopToken() const { return stop_.get_token(); }

    /// Of one of the job's candidates, on the problem of its case or on a redrawn one.
    MethodPlan plan(const Problem& problem, std::size_t candidate) const;

    void post(Update update);
    std::vector<Update> takeUpdates();

    /// How the tuning stands, in units of one run's budget.
    struct TuningWork {
        std::atomic<double> done = 0;
        std::atomic<double> expected = 0;
    };
    TuningWork& tuningWork() { return tuningWork_; }

    /// Posts the error and stops the job's other tasks.
    void fail(Failure failure);

    /// Stops the tasks.
    void close();

private:
    std::shared_ptr<CaseContext> context_;
    Job job_;
    std::stop_source stop_;
    TuningWork tuningWork_;
    std::mutex mutex_;
    std::vector<Update> updates_;
};

} // namespace crescendo
