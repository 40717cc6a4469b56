#include "core/run/metered_solver.h"

#include "core/support/errors.h"
#include "core/support/parallel.h"
#include "core/support/stopwatch.h"

#include <algorithm>

namespace crescendo {
namespace {

/// Reading the processor's clock is a system call, so one reading covers this much work.
constexpr double pieceSeconds = 1e-3;

/// Half a pass, so that a full gradient counts as long, but no more than a millisecond's worth, and on tiny
/// data no less than a block of steps.
std::int64_t longIterationOf(const Problem& problem) {
    constexpr double blockRows = 1024;
    constexpr double costOfPiece = 2e6;
    const double rows =
        std::min(std::max(real(problem.rows()) / 2, blockRows), costOfPiece / problem.rowCost());
    return static_cast<std::int64_t>(std::max(rows, 1.0));
}

} // namespace

MeteredSolver::MeteredSolver(const Problem& problem, const MethodPlan& plan, SolverContext context,
                             const Budget& budget)
    : stop_(context.stop), countsComputed_(budget.countsComputed) {
    if (budget.seconds > 0) {
        longIteration_ = longIterationOf(problem);
    }
    context.tolerance = budget.tolerance;
    context.budget = budget.limitAt(1, problem.rows());
    context.countsComputed = budget.countsComputed;
    const double start = workSeconds();
    solver_ = plan.start(context);
    seconds_ = workSeconds() - start;
    progress_ = solver_->progress();
}

/// A solver computes no more than it charges, so this never lies beyond the limit, and comes nearer each
/// time.
Limit MeteredSolver::chargedLimit(const Limit& limit) const {
    Limit charged = limit;
    if (limit.gradients != Limit().gradients) {
        charged.gradients += solver_->progress().gradients - progress_.gradients;
    }
    return charged;
}

Limit MeteredSolver::safeLimit(const Limit& limit) const {
    Limit safe = chargedLimit(limit);
    safe.strict = true;
    if (longIteration_) {
        safe.gradients = std::min(safe.gradients, solver_->progress().gradients + *longIteration_);
    }
    return safe;
}

void MeteredSolver::work(const Limit& charged) {
    throwIfStopped(stop_);
    solver_->advance(charged);
    progress_ = solver_->progress();
    if (countsComputed_) {
        progress_.gradients = progress_.computed();
        progress_.recalled = 0;
    }
}

void MeteredSolver::advance(const Limit& limit) {
    const Stopwatch wall;
    const double start = workSeconds();
    do {
        work(safeLimit(limit));
    } while (!longIteration_ && wall.seconds() < pieceSeconds && !limit.reachedBy(progress_) &&
             !stopReason() && !mayOvershoot(limit));
    seconds_ += workSeconds() - start;
}

void MeteredSolver::takeIteration(const Limit& limit) {
    Limit one = limit;
    one.iterations = std::min(limit.iterations, progress_.iterations + 1);
    const double start = workSeconds();
    while (!one.reachedBy(progress_) && !stopReason()) {
        work(chargedLimit(one));
    }
    seconds_ += workSeconds() - start;
}

} // namespace crescendo
