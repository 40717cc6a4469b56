#include "core/run/runner.h"

#include "core/support/parallel.h"
#include "core/support/stopwatch.h"

namespace crescendo {

double divergenceCeiling(const Problem& problem, const std::stop_token& stop) {
    std::vector<Vector> points{problem.definition().start, Vector(problem.dimension())};
    points.resize(points[0] == points[1] ? 1 : 2);
    const std::vector<Measurement> measured = problem.measure(points, {.objective = true}, stop);
    return 1e6 * std::fmax(measured.front().objective, measured.back().objective);
}

Runner::Runner(const Problem& problem, const MethodPlan& plan, Setup setup)
    : problem_(problem),
      setup_(std::move(setup)),
      recorder_(problem,
                {setup_.measures, setup_.optimum, std::max<std::size_t>(setup_.context.steps.size(), 1),
                 setup_.budget.checkpoints, setup_.context.stop}),
      columns_(std::max<std::size_t>(setup_.context.steps.size(), 1)) {
    setup_.context.countsDistinctRows = setup_.measures.has(Quantity::Distinct);
    setup_.context.tolerance = setup_.budget.tolerance;
    const double start = workSeconds();
    solver_ = plan.start(setup_.context);
    seconds_ = workSeconds() - start;
    takeCheckpoint();
    concludeCheckpoint();
}

bool Runner::finished() const {
    return std::ranges::all_of(columns_, [](const Column& column) { return column.stop.has_value(); });
}

void Runner::work(const Limit& limit) {
    // Reading the processor's clock is a system call, so one reading covers many short pieces.
    const Stopwatch wall;
    const double start = workSeconds();
    do {
        throwIfStopped(setup_.context.stop);
        solver_->advance(limit);
    } while (setup_.budget.seconds == 0 && wall.seconds() < 1e-3 && !limit.reachedBy(progress()) &&
             !solver_->stopReason());
    seconds_ += workSeconds() - start;
}

bool Runner::isDue(std::size_t checkpoint) const {
    const Budget& budget = setup_.budget;
    return budget.reached(budget.shareAt(checkpoint, problem_.rows()), problem_.rows(), progress(), seconds_);
}

bool Runner::advance() {
    if (finished()) {
        return false;
    }
    work(setup_.budget.limitAt(setup_.budget.shareAt(nextCheckpoint_, problem_.rows()), problem_.rows()));
    if (!isDue(nextCheckpoint_) && !solver_->stopReason()) {
        return false;
    }
    takeCheckpoint();
    concludeCheckpoint();
    return true;
}

void Runner::stepOnce() {
    if (finished()) {
        return;
    }
    Limit limit = setup_.budget.limitAt(1, problem_.rows());
    limit.iterations = std::min(limit.iterations, progress().iterations + 1);
    while (!limit.reachedBy(progress()) && !solver_->stopReason()) {
        work(limit);
    }
    takeCheckpoint();
    concludeCheckpoint();
}

void Runner::extend(const Budget& budget) {
    setup_.budget = budget;
    nextCheckpoint_ = 1;
    for (Column& column : columns_) {
        column.endReported = false;
        if (column.stop == StopReason::Budget) {
            column.stop.reset();
        }
    }
    concludeCheckpoint();
}

Checkpoint Runner::counts(std::size_t column) const {
    using enum Quantity;
    const Progress& now = progress();
    Checkpoint checkpoint;
    checkpoint[Iteration] = real(now.iterations);
    checkpoint[Gradients] = real(now.gradients);
    checkpoint[Passes] = real(now.gradients) / real(problem_.rows());
    checkpoint[Seconds] = now.gradients == 0 ? 0 : seconds_;
    checkpoint[Batch] = now.batch;
    checkpoint[New] = now.fresh;
    checkpoint[Resampled] = now.resampled;
    checkpoint[Stored] = now.stored;
    checkpoint[Step] = now.step * (columns() > 1 ? setup_.context.steps[column] : 1);
    checkpoint[Stages] = now.stages;
    checkpoint[Sample] = now.sample;
    checkpoint[Distinct] = now.distinct;
    checkpoint[TableBytes] = now.tableBytes;
    return checkpoint;
}

void Runner::takeCheckpoint() {
    const Progress before = std::exchange(atLastCheckpoint_, progress());
    if (before.iterations == progress().iterations && before.gradients == progress().gradients) {
        return;
    }
    for (std::size_t c = 0; c < columns(); ++c) {
        if (columns_[c].stop) {
            continue;
        }
        Vector weights = solver_->weights(c);
        const bool lost = hasBlownUp(weights);
        Checkpoint checkpoint = counts(c);
        if (setup_.measures.has(Quantity::Variance) && !lost) {
            const EstimateError error = solver_->estimateError();
            checkpoint[Quantity::Variance] = error.variance;
            checkpoint[Quantity::Bias] = error.bias;
        }
        recorder_.add(c, checkpoint, std::move(weights));
        if (lost) {
            finish(c, StopReason::Diverged);
        } else if (recorder_.isFull()) {
            flush();
        }
    }
}

/// Moves on to the next checkpoint that lies ahead, and ends the columns that are done.
void Runner::concludeCheckpoint() {
    const Budget& budget = setup_.budget;
    while (nextCheckpoint_ <= budget.checkpoints && progress().gradients > 0 && isDue(nextCheckpoint_)) {
        ++nextCheckpoint_;
    }
    if (budget.tolerance > 0) {
        flush();
    }
    for (std::size_t c = 0; c < columns(); ++c) {
        if (columns_[c].stop) {
            continue;
        }
        if (budget.tolerance > 0 && recorder_.latest(c).gradientNorm <= budget.tolerance) {
            finish(c, StopReason::Converged);
        } else if (solver_->stopReason() || nextCheckpoint_ > budget.checkpoints) {
            finish(c, solver_->stopReason().value_or(StopReason::Budget));
        }
    }
}

void Runner::flush() {
    if (!recorder_.isEmpty()) {
        const Stopwatch stopwatch;
        recorder_.flush();
        flushSeconds_ = stopwatch.seconds();
        secondsAtFlush_ = seconds_;
    }
}

void Runner::finish(std::size_t index, StopReason reason) {
    flush();
    Column& column = columns_[index];
    column.last = recorder_.latest(index);
    const Vector weights = solver_->weights(index);
    const MeasureRequest missing{.objective = !setup_.measures.has(Quantity::Objective),
                                 .test = !setup_.measures.has(Quantity::TestLoss)};
    if (hasBlownUp(weights)) {
        column.last.objective = infinity;
        column.last.testLoss = problem_.definition().testRows > 0 ? infinity : notANumber;
    } else if (missing.objective || (missing.test && problem_.definition().testRows > 0)) {
        const Measurement rest = problem_.measure({&weights, 1}, missing, setup_.context.stop)[0];
        column.last.objective = missing.objective ? rest.objective : column.last.objective;
        column.last.testLoss = missing.test ? rest.testLoss : column.last.testLoss;
        column.last.testError = missing.test ? rest.testError : column.last.testError;
        column.last.testF1 = missing.test ? rest.testF1 : column.last.testF1;
    }
    column.stop = column.last.objective <= setup_.ceiling() ? reason : StopReason::Diverged;
    if (setup_.keepsWeights) {
        column.weights = weights;
    }
}

std::optional<RunResult> Runner::take(std::size_t index) {
    Column& column = columns_[index];
    RunResult piece = recorder_.take(index);
    if (column.endReported || (piece.trace.empty() && !column.stop)) {
        return std::nullopt;
    }
    piece.sideBySide = columns();
    if (column.stop) {
        piece.stop = column.stop;
        piece.last = column.last;
        piece.weights = column.weights;
        column.endReported = true;
    }
    return piece;
}

} // namespace crescendo
