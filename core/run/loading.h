#pragma once

#include "core/data/dataset.h"
#include "core/experiment/cases.h"
#include "core/experiment/caution.h"
#include "core/problems/problem.h"
#include "core/results/logged_runs.h"
#include "core/results/results.h"
#include "core/run/scheduler.h"

#include <atomic>

namespace crescendo {

inline double bytesOf(const Dataset& data) {
    return real(data.train.matrix.bytes() + data.test.matrix.bytes());
}

struct LoadedCase {
    CaseSpec spec;
    std::shared_ptr<const Dataset> dataset;
    std::shared_ptr<const Problem> problem;
    FileChecksums files;
    Advice advice;
    std::string stamp; ///< The files' sizes and times, from just before they were read.

    /// The keys of [problem], with any script's content in place of its path.
    Settings problemKey;
    FileSnapshot scripts; ///< That content.

    std::shared_ptr<const LoggedRuns> logs; ///< For a case of logs, which has nothing else.

    /// Whether this is what loading `wanted` now would give.
    bool isCurrentFor(const CaseSpec& wanted) const;

    /// The problem on the data of another seed. Throws an InputError if the files are no longer those that
    /// were read.
    std::shared_ptr<const Problem> redrawn(std::uint64_t seed, bool testsOnValidationRows,
                                           const std::stop_token& stop) const;
};

/// Makes problems on a worker. Destroying it cancels that without waiting.
class Loading {
public:
    /// Data that one of `known` has already loaded are not read again.
    Loading(Scheduler& scheduler, const Plan& plan, std::vector<LoadedCase> known);
    Loading(const Loading&) = delete;
    Loading& operator=(const Loading&) = delete;
    ~Loading() { stop_.request_stop(); }

    const std::vector<CaseSpec>& specs() const { return specs_; }
    double progress() const { return shared_->progress; }
    bool finished() const { return shared_->finished; }

    /// Once finished. Throws what the loading threw.
    const std::vector<LoadedCase>& result() const;

private:
    struct Shared {
        std::atomic<double> progress = 0;
        std::atomic<bool> finished = false;
        std::vector<LoadedCase> cases;
        std::exception_ptr failure;
    };

    std::vector<CaseSpec> specs_;
    std::shared_ptr<Shared> shared_ = std::make_shared<Shared>();
    std::stop_source stop_;
};

} // namespace crescendo
