#pragma once

#include "core/results/results.h"
#include "core/run/loading.h"
#include "core/run/redraws.h"
#include "core/run/scheduler.h"
#include "core/run/shard_work.h"
#include "core/store/stored_work.h"

#include <atomic>
#include <filesystem>

namespace crescendo {

/// How results are to be made, which has no effect on their numbers.
struct RunOptions {
    std::size_t threads = 1;
    bool live = false; ///< Advance all runs together, and report as they go.
    bool keepsWeights = false;
    bool keepsFirstWeights = false;     ///< Those of each curve's first repeat, at least.
    std::filesystem::path sampleFolder; ///< Where to log the rows; empty for no log.
    std::shared_ptr<Store> store;       ///< Where finished work is kept and looked for; null for nowhere.
    Shard shard;
};

/// What all jobs on one problem share, across threads.
class CaseContext : public std::enable_shared_from_this<CaseContext> {
public:
    using Continuation = std::function<void(std::shared_ptr<const Optimum>)>;

    /// The scheduler must outlive every task.
    CaseContext(const LoadedCase& loaded, Scheduler& scheduler, RunOptions options);

    const Problem& problem() const { return *problem_; }
    Scheduler& scheduler() const { return scheduler_; }
    const RunOptions& options() const { return options_; }
    const StoredWork& stored() const { return stored_; }
    Redraws& redraws() { return redraws_; }

    /// Starts the search for F* in that detail, unless it is known or on its way.
    void seekOptimum(Optimum::Detail detail);
    void stopSeeking();

    /// Whether the search goes on, or has come to something other than `known`.
    bool hasUpdateAfter(const std::shared_ptr<const Optimum>& known) const;

    /// Roughly how far the search has come.
    double optimumShare() const { return optimumShare_; }
    /// Null until it is known. Throws, once, what the search threw.
    std::shared_ptr<const Optimum> optimum();

    /// Calls `next` now if the optimum is known in that detail, and otherwise from the worker that finds it.
    void whenOptimumIsKnown(Optimum::Detail detail, Continuation next);

    /// The problem's divergenceCeiling(), which is worked out once.
    double ceiling(const std::stop_token& stop);

private:
    struct Waiting {
        Optimum::Detail detail;
        Continuation next;
    };

    void seek(const std::stop_token& stop);
    /// Tells whether more detail is wanted.
    bool publish(const Optimum& found, const std::stop_token& stop);

    std::shared_ptr<const Problem> problem_;
    Scheduler& scheduler_;
    RunOptions options_;
    StoredWork stored_;
    Redraws redraws_;

    mutable std::mutex mutex_;
    std::shared_ptr<const Optimum> optimum_;
    std::exception_ptr failure_;
    std::vector<Waiting> waiting_;
    std::stop_source search_;
    std::atomic<double> optimumShare_ = 0;
    bool seeking_ = false;
    Optimum::Detail wantedDetail_ = Optimum::Detail::Value;

    std::mutex ceilingMutex_;
    double ceiling_ = notANumber;
};

} // namespace crescendo
