#pragma once

#include "core/results/results.h"

namespace crescendo {

/// The measuring stage of a run. It queues the iterates of checkpoints and evaluates many of them in one
/// sweep over the data.
class Recorder {
public:
    struct Setup {
        Measures measures;
        std::shared_ptr<const Optimum> optimum; ///< Needed for distances.
        std::size_t columns = 1;
        std::size_t checkpoints = 1; ///< How many to expect, which spaces the snapshots.
        std::stop_token stop;
    };

    /// The best objective so far follows only the checkpoints that were due, so that it does not depend on
    /// which others were added.
    enum class Role : std::uint8_t { Due, Extra };

    Recorder(const Problem& problem, Setup setup);

    /// What a full queue of iterates takes. A tuning trial holds about as many.
    static double bytesFor(const Problem& problem);

    /// `counts` has all that is known without looking at the data.
    void add(std::size_t column, const Checkpoint& counts, Vector weights, Role role, const Vector& rowUses);
    /// Measures what is queued.
    void flush();
    bool isFull() const { return queue_.size() >= capacity_; }
    bool isEmpty() const { return queue_.empty(); }

    /// What the column's latest flushed checkpoint measured.
    const Measurement& latest(std::size_t column) const { return columns_[column].latest; }

    /// What has been measured for a column since the last call.
    RunResult take(std::size_t column) { return std::exchange(columns_[column].piece, {}); }

private:
    struct Queued {
        std::size_t column = 0;
        Checkpoint checkpoint;
        Role role = Role::Due;
        Vector rowUses;
    };
    struct Column {
        RunResult piece;
        Measurement latest;
        double best = infinity;
        double bestTestLoss = notANumber;
        std::size_t count = 0;
    };

    void complete(Queued& queued, Vector& weights, Measurement measured);

    const Problem& problem_;
    Setup setup_;
    std::size_t capacity_;
    std::size_t snapshotStride_;
    std::vector<Queued> queue_;
    std::vector<Vector> iterates_;
    std::vector<Column> columns_;
};

/// Whether weights have grown so large, or so undefined, that the run is lost.
bool hasBlownUp(const Vector& weights);

} // namespace crescendo
