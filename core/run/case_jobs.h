#pragma once

#include "core/run/loading.h"
#include "core/run/running_job.h"

namespace crescendo {

/// The jobs on one problem. It matches them to the curves of an experiment as that is edited, so that only
/// what has changed is run again.
class CaseJobs {
public:
    CaseJobs(LoadedCase loaded, Scheduler& scheduler, const RunOptions& options);
    CaseJobs(const CaseJobs&) = delete;
    CaseJobs& operator=(const CaseJobs&) = delete;
    ~CaseJobs();

    const LoadedCase& loaded() const { return loaded_; }
    const CaseResults& results() const { return results_; }

    /// What show() does about curves that have no results.
    struct Order {
        const ShardWork& shard;
        std::size_t caseIndex = 0;
        bool run = true;
        bool reusesStored = true;
    };

    /// Shows the curves of an experiment. Until they finish, they keep the results from before the edit as
    /// stale ones.
    void show(const Plan& plan, const Order& order);

    /// Forgets all results but F*.
    void clear();

    /// Shows every curve as stale, because the problem is about to change.
    void markStale();

    /// Takes in the workers' updates, and tells whether there were any. Throws if F* could not be found.
    bool collect();
    Workload workload() const;
    /// 1 once it is known, or if it is not wanted.
    double optimumShare() const;
    bool busy() const;
    void stop();

private:
    using JobList = std::vector<std::shared_ptr<RunningJob>>;

    std::shared_ptr<RunningJob> obtain(const Job& job, const Order& order, JobList& shown) const;
    std::vector<Curve> probe(const std::function<Job(const CurveSpec&)>& jobFor,
                             const std::vector<CurveSpec>& specs, const Order& order, JobList& shown) const;
    std::shared_ptr<RunningJob> findJob(const Job& job, bool mustBeSound) const;
    void keepOnly(const JobList& shown);
    std::shared_ptr<const CurveResult> staleFor(const Curve& curve, std::size_t runs) const;

    LoadedCase loaded_;
    std::shared_ptr<CaseContext> context_;
    JobList jobs_;   ///< Those on show.
    JobList recent_; ///< Complete ones from before recent edits, for undo.
    CaseResults results_;
};

} // namespace crescendo
