#pragma once

#include "core/experiment/budget.h"
#include "core/run/metered_solver.h"
#include "core/run/recorder.h"
#include "core/run/row_watch.h"

namespace crescendo {

/// A run that ends above this has diverged: a million times F at the start or at zero.
double divergenceCeiling(const Problem& problem, const std::stop_token& stop);

/// Takes one solver through its budget. It owns the checkpoints and the decision to stop, so that these are
/// the same for every method.
///
/// A checkpoint is the first iterate at or after its due point. The iterate before that is recorded too where
/// it matters: at the budget's end and its marks, where runs are judged, and before an iteration so long that
/// a line across it would show progress too early.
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

    /// Measures the waiting checkpoints now.
    void flush();

    /// Whether enough work has been done since the last flush that another would add little to it.
    bool flushIsCheap() const { return seconds() - secondsAtFlush_ >= flushSeconds_ / 4; }

    /// What has been measured for a column since the last call; nothing if there is no updates.
    std::optional<RunResult> take(std::size_t index);

    std::size_t columns() const { return columns_.size(); }
    bool finished() const;
    double shareSpent() const { return setup_.budget.shareSpent(problem_.rows(), progress(), seconds()); }
    const Progress& progress() const { return solver_.progress(); }
    double seconds() const { return solver_.seconds(); }

private:
    struct Column {
        std::optional<StopReason> stop;
        Measurement last;
        std::optional<Measurement> beforeOvershoot;
        Vector weights;
        bool endReported = false;
    };

    /// Where the solver stands, with the counts and weights of each column that has not ended.
    struct Iterate {
        Progress progress;
        double share = 0;
        std::vector<Checkpoint> counts;
        std::vector<Vector> weights;
        Vector rowUses;
    };

    Limit nextLimit() const;
    std::int64_t gradientsAt(double passes) const;
    bool isDue(std::size_t checkpoint) const;
    bool isMarkDue() const;
    bool isBeyondBudget() const;
    bool mattersBeforeCheckpoint(const Iterate& before) const;
    Checkpoint counts(std::size_t column) const;
    Iterate presentIterate();
    void record(Iterate iterate, Recorder::Role role);
    void takeCheckpoint(std::optional<Iterate> before);
    void concludeCheckpoint();
    Measurement measureTheRest(const Vector& weights, Measurement known) const;
    void finish(std::size_t index, StopReason reason);

    const Problem& problem_;
    std::unique_ptr<RowWatch> rowWatch_;
    Setup setup_;
    MeteredSolver solver_;
    Recorder recorder_;
    std::vector<Column> columns_;
    std::size_t nextCheckpoint_ = 1;
    std::size_t nextMark_ = 0;
    std::vector<Vector> lastWithinBudget_; ///< Once an iteration has overshot it.
    Progress atLastCheckpoint_{.iterations = -1};
    double secondsAtFlush_ = 0;
    double flushSeconds_ = 0;
};

} // namespace crescendo
