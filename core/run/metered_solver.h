#pragma once

#include "core/experiment/budget.h"
#include "core/methods/solver.h"
#include "core/problems/pass_cost.h"

namespace crescendo {

/// A solver with a clock, whose work is counted as the budget says. Runs and tuning trials both go through
/// it.
///
/// An iteration cannot be cut short, and one of L-BFGS may cost many passes. So that the last iterate within
/// a limit is never lost, advance() takes only iterations that surely end within it. The caller asks
/// mayOvershoot(), saves what it needs, and then takes the doubtful iteration alone.
class MeteredSolver {
public:
    MeteredSolver(const Problem& problem, const MethodPlan& plan, SolverContext context,
                  const Budget& budget);

    /// Under a budget of time, whose limit cannot be foreseen, this holds for any long iteration.
    bool mayOvershoot(const Limit& limit) const { return solver_->mayOvershoot(safeLimit(limit)); }
    /// About a millisecond of work.
    void advance(const Limit& limit);
    /// Unless what it needs first, such as a table, already reaches the limit.
    void takeIteration(const Limit& limit);

    const Progress& progress() const { return progress_; }
    double seconds() const { return seconds_; }
    std::optional<StopReason> stopReason() const { return solver_->stopReason(); }
    Vector weights(std::size_t column) { return solver_->weights(column); }
    Reported reported() const { return solver_->reported(); }
    EstimateError estimateError() { return solver_->estimateError(); }

private:
    Limit chargedLimit(const Limit& limit) const;
    Limit safeLimit(const Limit& limit) const;
    void work(const Limit& charged);

    std::stop_token stop_;
    bool countsComputed_;
    std::optional<std::int64_t> longIteration_; ///< In gradients; set only under a budget of time.
    std::unique_ptr<Solver> solver_;
    Progress progress_;
    double seconds_ = 0;
};

} // namespace crescendo
