#pragma once

#include "core/run/case_jobs.h"

namespace crescendo {

/// Runs an experiment, and follows its edits. The window and the command line both work through this.
/// One thread owns it, and no call waits for the workers but wait() and the destructor.
class Session {
public:
    explicit Session(RunOptions options);
    Session(const Session&) = delete;
    Session& operator=(const Session&) = delete;
    ~Session();

    /// Loads the data if their settings, or with `run` their files, have changed, and if `run` starts the
    /// curves that have no results. The old results stay, as stale ones, until that has succeeded.
    void show(const Plan& plan, bool run);

    /// Forgets all runs, so that the next show() computes them anew even if they are stored.
    void forgetRuns();

    /// Looks whether the logs on show have grown, unless it is looking already. That does not make it busy,
    /// and poll() takes in what it finds.
    void followLogs();
    bool isFollowingLogs() const { return following_ != nullptr; }

    /// Forgets the data as well.
    void clear();

    /// Takes in the workers' updates, and tells whether the results have changed. Throws, once, if the data
    /// could not be loaded; a run's own failure is part of its result.
    bool poll();

    /// Sleeps until the workers are idle, or for that long.
    void wait(double seconds) { scheduler_.waitUntilIdle(seconds); }

    /// Cancels loading and all unfinished runs.
    void stop();

    const Results& results() const { return results_; }
    bool busy() const;

    /// Whether the results are of the data and problem that were last asked for.
    bool isLoaded() const { return loaded_; }

    /// While it is busy.
    Activity activity() const;

    Scheduler& scheduler() { return scheduler_; }
    const RunOptions& options() const { return options_; }

private:
    /// What becomes of the curves that have no results. Of two requests, the later in this list wins.
    enum class Start : std::uint8_t { No, Reusing, Afresh };

    void showLoaded(Start start);
    void adopt(const std::vector<LoadedCase>& cases);
    bool takeInLogs();
    void publish();

    RunOptions options_;
    Scheduler scheduler_;
    std::unique_ptr<Loading> loading_;
    std::vector<std::unique_ptr<CaseJobs>> cases_;
    std::optional<LoadedCase> logs_; ///< In place of the cases.
    std::unique_ptr<Loading> following_;
    Plan wanted_;
    Start startWhenLoaded_ = Start::No;
    bool loaded_ = false;
    bool bypassesStore_ = false;
    Results results_;
};

/// Runs an experiment to its end, or until `keepGoing`, which is called now and then, returns false.
/// Throws if a run is refused before it begins. Any other failure costs only its own curve, and stays in its
/// result.
Results runExperiment(const Experiment& experiment, const RunOptions& options = {},
                      const std::function<bool(const Session&)>& keepGoing = {});

/// The same in a session of the caller's, which reuses what it has from earlier experiments.
void runToEnd(Session& session, const Experiment& experiment,
              const std::function<bool(const Session&)>& keepGoing);

} // namespace crescendo
