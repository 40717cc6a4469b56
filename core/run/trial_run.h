#pragma once

#include "core/problems/optimum/sampled_objective.h"
#include "core/run/metered_solver.h"
#include "core/run/target_watch.h"

#include <map>

namespace crescendo {

/// One seed of a tuning: a run of one step, or of several side by side, that finds only how soon each reaches
/// a target or the tolerance, or else where it ends within the budget. It measures as little as it can.
class TrialRun {
public:
    struct Setup {
        SolverContext context;
        Budget budget;
        bool onTestRows = false;
        /// The least cost at which another step has converged on this seed.
        double quickest = infinity;
        /// The value of F, or of the test loss, to reach. If it is given, converging means reaching it.
        std::optional<double> target;
        bool byIterations = false; ///< Whether costs are iterations, and not passes.
                                   /// Unless null, it tells when the target is reached.
        std::shared_ptr<const SampledObjective> estimate;
    };
    struct Outcome {
        double value = infinity;
        double cost = infinity; ///< Until it converges, or else until `value` to round-off.
        bool converged = false;
    };

    /// A step that needs this many times the work of the quickest is given up.
    static constexpr double patience = 2;

    TrialRun(const Problem& problem, const MethodPlan& plan, Setup setup);

    /// Does a short piece of work. Once the run is over, gives an outcome for each step.
    std::optional<std::vector<Outcome>> advance();
    /// Once the run is over: whether the estimate of F was far from the exact value at the end, as it can be
    /// if a few rows carry much of the gap. The outcomes then mean nothing.
    bool wasMisled() const { return wasMisled_; }

    /// Of all its steps.
    std::int64_t gradients() const { return solver_.progress().gradients * std::ssize(columns_); }
    double shareSpent() const {
        return setup_.budget.shareSpent(problem_.rows(), solver_.progress(), solver_.seconds());
    }

private:
    struct Kept {
        double passes = 0;
        Vector weights;
    };
    struct Column {
        std::vector<Kept> path; ///< Some earlier iterates, unmeasured; in the end also the last.
        std::optional<TargetWatch> watch;
        bool metTolerance = false;
        bool lost = false;

        bool isOver() const { return metTolerance || lost || (watch && watch->hasReached()); }
    };

    double passes() const { return real(solver_.progress().gradients) / real(problem_.rows()); }
    double costAt(double passes) const;
    std::vector<Kept> presentIterates();
    void look(std::vector<Kept> iterates);
    double passesToNextLook() const;
    bool canStillWin(const Column& column) const;
    static void passToWatch(Column& column);
    void answerWatches();
    void noteTolerance();
    void thinPaths();
    Vector valuesOf(const std::vector<Vector>& iterates) const;
    double passesToSettle(const Column& column, double value) const;
    Outcome outcomeOf(const Column& column, double earlier, double value) const;
    void checkEstimate(const std::vector<Vector>& iterates, const Vector& values);
    std::vector<Outcome> outcomes();

    const Problem& problem_;
    Setup setup_;
    MeteredSolver solver_;
    std::vector<Column> columns_;
    std::map<double, double> iterationsAt_; ///< By the passes of each iterate that was taken.
    std::int64_t nextLook_ = 0;
    bool wasMisled_ = false;
};

} // namespace crescendo
