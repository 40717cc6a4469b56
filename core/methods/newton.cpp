// Newton's method, on all rows or on a sample that grows until it is all of them.
#include "core/methods/estimators/common_keys.h"
#include "core/methods/estimators/spread_meter.h"
#include "core/methods/interface/method.h"
#include "core/methods/samplers/draws.h"
#include "core/problems/optimum/hessian_costs.h"
#include "core/problems/optimum/newton_steps.h"
#include "core/problems/optimum/newton_system.h"
#include "core/support/eigen_view.h"
#include "core/support/large_vector.h"

namespace crescendo {
namespace {

class DoublingSchedule final : public Schedule {
public:
    using Schedule::Schedule;

private:
    double exactSize(const Position& at) override { return real(doublingSample(at.k, rows())); }
};

/// Null for a method that takes all rows from the start.
std::unique_ptr<Schedule> newtonSchedule(const Options& options, std::size_t rows) {
    if (options.declares("schedule") && !options.given("schedule")) {
        return std::make_unique<DoublingSchedule>(rows);
    }
    return scheduleIfAny(options, "schedule", rows);
}

class Newton final : public Solver {
public:
    Newton(const Problem& problem, const Options& options, const SolverContext& context)
        : problem_(problem),
          context_(context),
          schedule_(newtonSchedule(options, problem.rows())),
          steps_(problem, problem.startingPoint(context.seed), context.seed, isAdaptive(), context.stop) {
        progress_.distinct = context.countsDistinctRows ? 0 : notANumber;
    }

    void advance(const Limit& limit) override {
        if (stopReason_ || limit.strict || limit.reachedBy(progress_)) {
            return;
        }
        steps_.takeSample(nextSize());
        informSchedule();
        if (std::isfinite(steps_.point().value)) {
            steps_.findDirection();
            finishIteration(steps_.search());
        } else {
            stopReason_ = StopReason::Diverged;
        }
        progress_.gradients = std::llround(steps_.gradients());
    }

    Vector weights(std::size_t /*column*/) override { return largeCopy(steps_.point().w); }

private:
    bool isAdaptive() const { return schedule_ && schedule_->adaptive(); }

    std::size_t nextSize() {
        if (!schedule_) {
            return problem_.rows();
        }
        const double passes = real(progress_.gradients) / real(problem_.rows());
        return schedule_->size({static_cast<std::size_t>(progress_.iterations), largestSample_, passes});
    }

    void informSchedule() {
        const OrthantPoint& point = steps_.point();
        if (!isAdaptive() || point.rows < 2 || point.rows == problem_.rows()) {
            return;
        }
        BatchSpread spread{varianceOfGradients(point.squaredNorms, point.gradientSum, point.rows),
                           view(point.gradient).squaredNorm()};
        if (schedule_->needsInnerProducts()) {
            spread.varianceAlongMean =
                SpreadMeter(problem_, context_.stop).varianceAlong(steps_.sample(), point.w, point.gradient);
        }
        schedule_->observe(spread);
    }

    void finishIteration(double step) {
        const RowSpan sample = steps_.sample();
        largestSample_ = std::max(largestSample_, sample.size());
        ++progress_.iterations;
        progress_.step = step;
        progress_.batch = progress_.sample = real(sample.size());
        if (context_.countsDistinctRows) {
            progress_.distinct = real(largestSample_);
        }
        if (context_.log != nullptr) {
            context_.log->write("rows", sample);
        }
        if (sample.size() < problem_.rows()) {
            return;
        }
        // The step just taken has closed the little that was left, which F cannot even resolve.
        if (steps_.decrement() <= steps_.point().noise()) {
            stopReason_ = StopReason::Converged;
        } else if (steps_.isStuck()) {
            constexpr double vanishedGradient = 1e-10;
            stopReason_ = steps_.progress() <= vanishedGradient ? StopReason::Converged : StopReason::Stalled;
        }
    }

    const Problem& problem_;
    SolverContext context_;
    std::unique_ptr<Schedule> schedule_;
    NewtonSteps steps_;
    std::size_t largestSample_ = 0;
};

/// Some twenty vectors of weights, the rows' slopes and order, and a factor of the Hessian or of its blocks.
double newtonBytes(const Problem& problem) {
    constexpr double vectorsHeld = 20;
    const double weights = real(problem.dimension());
    const double classes = real(problem.definition().classes);
    const HessianCosts costs(problem, problem.rows());
    return (vectorsHeld * weights + real(problem.rows()) * (classes + 1)) * sizeof(double) +
           costs.preconditionerBytes(NewtonSystem::Setup().productsExpected);
}

MethodPlan planNewton(const Problem& problem, const Options& options) {
    if (!problem.hasCurvature() || (options.declares("schedule") && !takesSamples(problem))) {
        options.refuse("method", "Newton's method needs the Hessian, which only a linear model has; "
                                 "hybrid-lbfgs does without it");
    }
    if (const auto schedule = newtonSchedule(options, problem.rows())) {
        schedule->size({}); // A formula that is wrong from the start is refused here.
    }
    return {.bytesPerColumn = newtonBytes(problem),
            .start = [&problem, options](const SolverContext& context) {
                return std::make_unique<Newton>(problem, options, context);
            }};
}

Method withNewtonPlan(Method method) {
    method.exclusions = {
        {"update", "", "Newton's method finds its own direction, and its step by a line search"}};
    method.whyNoL1 = "Newton's method needs a smooth objective, so it cannot take l1 above 0; saga can";
    method.needsHessian = true;
    method.plan = planNewton;
    return method;
}

} // namespace

Method growingNewtonMethod() {
    return withNewtonPlan(
        {.name = "growing-newton",
         .title = "Growing Newton",
         .family = family::growing,
         .summary = "One Newton step on each of a series of samples that double in size. It needs no tuning.",
         .formula =
             "w ← w − t·∇²F_B(w)⁻¹∇F_B(w), with |B| = …, n/4, n/2, n, n, … and t by Armijo backtracking",
         .source = "Mokhtari et al. 2016, Adaptive Newton method for empirical risk minimization to "
                   "statistical accuracy",
         .parameters = {common::schedule({}, "Replaces the sample sizes …, n/4, n/2, n.")}});
}

Method newtonMethod() {
    return withNewtonPlan({.name = "newton",
                           .title = "Newton",
                           .family = family::baseline,
                           .summary = "Newton's method, on all rows from the start.",
                           .formula = "w ← w − t·∇²F(w)⁻¹∇F(w), with t by Armijo backtracking",
                           .source = "Nocedal and Wright 2006, Numerical Optimization",
                           .growth = {.otherForm = "growing-newton"}});
}

} // namespace crescendo
