#pragma once

#include "core/experiment/budget.h"
#include "core/run/recorder.h"

namespace crescendo {

/// A run that ends above this has diverged: a million times F at the start or at zero.
double divergenceCeiling(const Problem& problem, const std::stop_token& stop);

/// Takes one solver through its budget. It owns the clock, the checkpoints and the decision to stop, so
/// that these are the same for every method.
class Runner {
public:
    struct Setup {
        SolverContext context;
        Budget budget;
        Measures measures;
        std::shared_ptr<const Optimum> optimum;

        /// A run that ends above this value has diverged. It is asked for only at the end.
        std::function<double()> ceiling;
        bool keepsWeights = false;
    };

    Runner(const Problem& problem, const MethodPlan& plan, Setup setup);

    /// Does a short piece of work, and tells whether that led to a checkpoint.
    bool advance();

    /// Takes one iteration, and a checkpoint after it.
    void stepOnce();

    /// Lets a run that has spent its budget go on under a larger one.
    void extend(const Budget& budget);

    /// Measures the waiting checkpoints now.
    void flush();

    /// Whether enough work has been done since the last flush that another would add little to it.
    bool flushIsCheap() const { return seconds_ - secondsAtFlush_ >= flushSeconds_ / 4; }

    /// What has been measured for a column since the last call; nothing if there is no news.
    std::optional<RunResult> take(std::size_t index);

    std::size_t columns() const { return columns_.size(); }
    bool finished() const;
    double shareSpent() const {
        return setup_.budget.shareSpent(problem_.rows(), solver_->progress(), seconds_);
    }
    const Progress& progress() const { return solver_->progress(); }
    double seconds() const { return seconds_; }

private:
    struct Column {
        std::optional<StopReason> stop;
        Measurement last;
        Vector weights;
        bool endReported = false;
    };

    void work(const Limit& limit);
    bool isDue(std::size_t checkpoint) const;
    Checkpoint counts(std::size_t column) const;
    void takeCheckpoint();
    void concludeCheckpoint();
    void finish(std::size_t index, StopReason reason);

    const Problem& problem_;
    Setup setup_;
    std::unique_ptr<Solver> solver_;
    Recorder recorder_;
    std::vector<Column> columns_;
    std::size_t nextCheckpoint_ = 1;
    Progress atLastCheckpoint_{.iterations = -1};
    double seconds_ = 0;
    double secondsAtFlush_ = 0;
    double flushSeconds_ = 0;
};

} // namespace crescendo
