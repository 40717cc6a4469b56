#include "core/run/runner.h"

#include "core/problems/optimum/statistical_accuracy.h"
#include "core/support/stopwatch.h"

namespace crescendo {

double divergenceCeiling(const Problem& problem, const std::stop_token& stop) {
    std::vector<Vector> points{problem.definition().start, Vector(problem.dimension())};
    points.resize(points[0] == points[1] ? 1 : 2);
    const std::vector<Measurement> measured = problem.measure(points, {.objective = true}, stop);
    return 1e6 * std::fmax(measured.front().objective, measured.back().objective);
}

namespace {

Runner::Setup completed(Runner::Setup setup, const Problem& problem, RowWatch* watch) {
    if (watch != nullptr) {
        setup.context.log = watch;
    }
    setup.budget = setup.budget.sizedFor(passCostOf(problem));
    setup.context.countsDistinctRows = setup.measures.has(Quantity::Distinct);
    return setup;
}

} // namespace

Runner::Runner(const Problem& problem, const MethodPlan& plan, Setup setup)
    : problem_(problem),
      rowWatch_(setup.measures.rowUses ? std::make_unique<RowWatch>(problem.rows(), setup.context.log)
                                       : nullptr),
      setup_(completed(std::move(setup), problem, rowWatch_.get())),
      solver_(problem, plan, setup_.context, setup_.budget),
      recorder_(problem,
                {setup_.measures, setup_.optimum, std::max<std::size_t>(setup_.context.steps.size(), 1),
                 setup_.budget.checkpoints, setup_.context.stop}),
      columns_(std::max<std::size_t>(setup_.context.steps.size(), 1)) {
    takeCheckpoint(std::nullopt);
}

bool Runner::finished() const {
    return std::ranges::all_of(columns_, [](const Column& column) { return column.stop.has_value(); });
}

std::int64_t Runner::gradientsAt(double passes) const {
    constexpr double neverReached = 1e18;
    return static_cast<std::int64_t>(std::min(ceiling(passes * real(problem_.rows())), neverReached));
}

Limit Runner::nextLimit() const {
    const Budget& budget = setup_.budget;
    Limit limit = budget.limitAt(budget.shareAt(nextCheckpoint_, problem_.rows()), problem_.rows());
    if (nextMark_ < budget.marks.size()) {
        limit.gradients = std::min(limit.gradients, gradientsAt(budget.marks[nextMark_]));
    }
    return limit;
}

bool Runner::isDue(std::size_t checkpoint) const {
    const Budget& budget = setup_.budget;
    return budget.reached(budget.shareAt(checkpoint, problem_.rows()), problem_.rows(), progress(),
                          seconds());
}

bool Runner::isMarkDue() const {
    const Vector& marks = setup_.budget.marks;
    return nextMark_ < marks.size() && progress().gradients >= gradientsAt(marks[nextMark_]);
}

bool Runner::isBeyondBudget() const {
    return setup_.budget.isExceeded(problem_.rows(), progress(), seconds());
}

bool Runner::mattersBeforeCheckpoint(const Iterate& before) const {
    const Budget& budget = setup_.budget;
    for (const double mark : std::span(budget.marks).subspan(nextMark_)) {
        if (progress().gradients > gradientsAt(mark)) {
            return true;
        }
    }
    constexpr double visibleShare = 0.01;
    const double due = budget.shareAt(nextCheckpoint_, problem_.rows());
    const double spacing =
        due - (nextCheckpoint_ > 1 ? budget.shareAt(nextCheckpoint_ - 1, problem_.rows()) : 0);
    return isBeyondBudget() || shareSpent() - before.share > std::max(visibleShare, spacing / 2);
}

bool Runner::advance() {
    if (finished()) {
        return false;
    }
    const Limit limit = nextLimit();
    std::optional<Iterate> before;
    if (solver_.mayOvershoot(limit)) {
        before = presentIterate();
        solver_.takeIteration(limit);
    } else {
        solver_.advance(limit);
    }
    if (!isDue(nextCheckpoint_) && !isMarkDue() && !solver_.stopReason()) {
        return false;
    }
    takeCheckpoint(std::move(before));
    return true;
}

Checkpoint Runner::counts(std::size_t column) const {
    using enum Quantity;
    const Progress& now = progress();
    Checkpoint checkpoint;
    checkpoint[Iteration] = real(now.iterations);
    checkpoint[Gradients] = real(now.gradients);
    checkpoint[Passes] = real(now.gradients) / real(problem_.rows());
    checkpoint[Seconds] = now.gradients == 0 ? 0 : seconds();
    checkpoint[Computed] = real(now.computed());
    checkpoint[Batch] = now.batch;
    checkpoint[New] = now.fresh;
    checkpoint[Resampled] = now.resampled;
    checkpoint[Stored] = now.stored;
    checkpoint[Step] = now.step * (columns() > 1 ? setup_.context.steps[column] : 1);
    checkpoint[Stages] = now.stages;
    checkpoint[Sample] = now.sample;
    checkpoint[Distinct] = now.distinct;
    checkpoint[TableBytes] = now.tableBytes;
    checkpoint.reported = solver_.reported();
    return checkpoint;
}

Runner::Iterate Runner::presentIterate() {
    Iterate iterate{progress(), shareSpent(), std::vector<Checkpoint>(columns()),
                    std::vector<Vector>(columns()), rowWatch_ ? rowWatch_->uses() : Vector()};
    for (std::size_t c = 0; c < columns(); ++c) {
        if (columns_[c].stop) {
            continue;
        }
        iterate.weights[c] = solver_.weights(c);
        iterate.counts[c] = counts(c);
        if (setup_.measures.has(Quantity::Variance) && !hasBlownUp(iterate.weights[c])) {
            const EstimateError error = solver_.estimateError();
            iterate.counts[c][Quantity::Variance] = error.variance;
            iterate.counts[c][Quantity::Bias] = error.bias;
        }
    }
    return iterate;
}

void Runner::record(Iterate iterate, Recorder::Role role) {
    const Progress earlier = std::exchange(atLastCheckpoint_, iterate.progress);
    if (earlier.iterations == iterate.progress.iterations &&
        earlier.gradients == iterate.progress.gradients) {
        return;
    }
    for (std::size_t c = 0; c < columns(); ++c) {
        if (columns_[c].stop) {
            continue;
        }
        const bool lost = hasBlownUp(iterate.weights[c]);
        recorder_.add(c, iterate.counts[c], std::move(iterate.weights[c]), role, iterate.rowUses);
        if (lost && role == Recorder::Role::Due) {
            finish(c, StopReason::Diverged);
        } else if (recorder_.isFull()) {
            flush();
        }
    }
}

void Runner::takeCheckpoint(std::optional<Iterate> before) {
    if (before && mattersBeforeCheckpoint(*before)) {
        if (isBeyondBudget()) {
            lastWithinBudget_ = before->weights;
        }
        record(std::move(*before), Recorder::Role::Extra);
    }
    record(presentIterate(), Recorder::Role::Due);
    concludeCheckpoint();
}

/// Moves on to the next checkpoint that lies ahead, and ends the columns that are done.
void Runner::concludeCheckpoint() {
    const Budget& budget = setup_.budget;
    while (nextCheckpoint_ <= budget.checkpoints && progress().gradients > 0 && isDue(nextCheckpoint_)) {
        ++nextCheckpoint_;
    }
    while (isMarkDue()) {
        ++nextMark_;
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
        } else if (solver_.stopReason() || nextCheckpoint_ > budget.checkpoints) {
            finish(c, solver_.stopReason().value_or(StopReason::Budget));
        }
    }
}

void Runner::flush() {
    if (!recorder_.isEmpty()) {
        const Stopwatch stopwatch;
        recorder_.flush();
        flushSeconds_ = stopwatch.seconds();
        secondsAtFlush_ = seconds();
    }
}

/// Every run ends with its objective and test values, whatever its trace measures.
Measurement Runner::measureTheRest(const Vector& weights, Measurement known) const {
    const bool hasTestRows = problem_.definition().testRows > 0;
    const MeasureRequest missing{.objective = !setup_.measures.has(Quantity::Objective),
                                 .test = hasTestRows && !setup_.measures.has(Quantity::TestLoss)};
    if (hasBlownUp(weights)) {
        known.objective = infinity;
        known.testLoss = hasTestRows ? infinity : notANumber;
        return known;
    }
    if (!missing.objective && !missing.test) {
        return known;
    }
    const Measurement rest = problem_.measure({&weights, 1}, missing, setup_.context.stop)[0];
    if (missing.objective) {
        known.objective = rest.objective;
    }
    if (missing.test) {
        known.testLoss = rest.testLoss;
        known.testError = rest.testError;
        known.testF1 = rest.testF1;
    }
    return known;
}

void Runner::finish(std::size_t index, StopReason reason) {
    flush();
    Column& column = columns_[index];
    const Vector weights = solver_.weights(index);
    column.last = measureTheRest(weights, recorder_.latest(index));
    if (setup_.measures.testNoise && column.last.testLoss < infinity) {
        column.last.testLossNoise = testLossNoise(problem_, weights, setup_.context.stop);
    }
    if (!lastWithinBudget_.empty()) {
        column.beforeOvershoot = measureTheRest(lastWithinBudget_[index], {});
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
        piece.beforeOvershoot = column.beforeOvershoot;
        piece.weights = column.weights;
        column.endReported = true;
    }
    return piece;
}

} // namespace crescendo
