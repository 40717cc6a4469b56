#pragma once

#include "core/problems/problem.h"
#include "core/settings/quantities.h"

#include <optional>

namespace crescendo {

enum class StopReason : std::uint8_t { Budget, Converged, Diverged, DataExhausted, Stalled, Cancelled };

/// As in the result files, such as "data-exhausted".
std::string_view stopReasonName(StopReason reason);

/// Where a solver stands. The sizes are those of its latest iteration; NaN does not apply to the method.
struct Progress {
    std::int64_t iterations = 0;
    std::int64_t gradients = 0;
    double batch = notANumber;
    double fresh = notANumber; ///< Rows of the batch that were not in the table.
    double resampled = notANumber;
    double stored = notANumber;
    double sample = notANumber;   ///< Rows that the next batch can come from, or that the anchor had.
    double distinct = notANumber; ///< Rows used at least once; counted only on request.
    double step = notANumber;
    double tableBytes = notANumber;
    double stages = notANumber; ///< Anchors that have been set.
    std::int64_t recalled = 0;  ///< Gradients that count as work by convention, but were read from memory.

    /// The row gradients that were really computed.
    std::int64_t computed() const { return gradients - recalled; }
};

/// No iteration starts once either count has been reached.
struct Limit {
    std::int64_t gradients = std::numeric_limits<std::int64_t>::max();
    std::int64_t iterations = std::numeric_limits<std::int64_t>::max();

    /// Then no iteration starts that could end beyond `gradients`. An anchor, or the filling of a table,
    /// belongs to the iteration that follows it.
    bool strict = false;

    bool reachedBy(const Progress& progress) const {
        return progress.gradients >= gradients || progress.iterations >= iterations;
    }

    /// Whether that much more work would end beyond `gradients`.
    bool exceededBy(const Progress& progress, std::size_t work) const {
        return static_cast<std::int64_t>(work) > gradients - progress.gradients;
    }
};

/// Of the gradient estimate y that the next iteration would make, given all that has happened so far.
struct EstimateError {
    double variance = notANumber; ///< E‖y − Ey‖².
    double bias = notANumber;     ///< ‖Ey − ∇F‖, the penalty aside.
};

/// Receives the rows of every iteration and of every SVRG anchor.
class SampleLog {
public:
    virtual ~SampleLog() = default;
    virtual void write(std::string_view role, RowSpan rows) = 0;
};

/// What differs between runs of one method with the same settings.
struct SolverContext {
    std::uint64_t seed = 0;

    /// Takes the place of the plan's step: where a method's own rule lets the step fall, this is the first.
    /// Several steps run side by side as columns, if the plan allows that.
    Vector steps;
    std::stop_token stop;
    SampleLog* log = nullptr;
    bool countsDistinctRows = false;
    double tolerance = 0;        ///< The budget's, for a method that can certify it without measuring.
    Limit budget;                ///< Where the run will end, for a step that follows the share spent.
    bool countsComputed = false; ///< Whether that budget leaves out the gradients that are only recalled.
};

/// A method in mid-run. Its iterates do not depend on how the work is cut into calls.
class Solver {
public:
    virtual ~Solver() = default;

    /// Does a short piece of work, if the limit has not been reached. After Cancelled has been thrown, the
    /// solver cannot go on.
    virtual void advance(const Limit& limit) = 0;

    /// Whether the next iteration could end beyond the limit's gradients, so that a strict advance() would do
    /// nothing. It always could where its cost is not known beforehand, as with a line search.
    virtual bool mayOvershoot(const Limit& /*limit*/) { return true; }

    virtual Vector weights(std::size_t column) = 0;
    virtual EstimateError estimateError() { return {}; }

    /// Of its latest iteration.
    virtual Reported reported() const { return {}; }

    const Progress& progress() const { return progress_; }

    /// Set when the method cannot, or need not, go on.
    std::optional<StopReason> stopReason() const { return stopReason_; }

protected:
    Progress progress_;
    std::optional<StopReason> stopReason_;
};

/// A method's settings, checked against a problem and worked out. The problem must outlive it.
struct MethodPlan {
    double step = notANumber; ///< Before `step_scale` and decay. If it is to be tuned, the automatic one.
    bool sharesRows = false;  ///< Whether several steps can run side by side.
    double bytesPerColumn = 0;
    std::vector<std::string> warnings;
    std::function<std::unique_ptr<Solver>(const SolverContext&)> start;
    bool waitsOutside = false; ///< Whether its solvers wait for another process, which may take any time.
    bool startsSlowly =
        false; ///< Whether each such process takes seconds to start, so that few should exist.
    std::vector<std::vector<Checkpoint>>
        recorded; ///< In place of `start`: the repeats that another program has run.
};

} // namespace crescendo
