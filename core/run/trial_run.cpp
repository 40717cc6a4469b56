#include "core/run/trial_run.h"

#include "core/results/results.h"
#include "core/run/recorder.h"
#include "core/support/large_vector.h"

#include <algorithm>

namespace crescendo {
namespace {

// Looks lie a quarter of a pass apart at first and then 6%, whatever the budget and its checkpoints.
constexpr double leastLookSpacing = 0.25;
constexpr double lookGrowth = 0.06;
constexpr double mostPathBytes = 16e6;

/// Towards a target a stretch of iterates is held, so there are fewer where each is large.
constexpr double lookGrowthWithManyWeights = 0.2;

bool hasManyWeights(const Problem& problem) {
    return real(problem.dimension() * sizeof(double)) > mostPathBytes;
}

/// Where no earlier iterate can be kept and there is no tolerance, a look only tells whether the run is lost.
double firstLookSpacing(const Problem& problem, const TrialRun::Setup& setup) {
    return hasManyWeights(problem) && setup.budget.tolerance == 0 && !setup.target ? 1 : leastLookSpacing;
}

} // namespace

TrialRun::TrialRun(const Problem& problem, const MethodPlan& plan, Setup setup)
    : problem_(problem),
      setup_(std::move(setup)),
      solver_(problem, plan, setup_.context, setup_.budget),
      columns_(std::max<std::size_t>(setup_.context.steps.size(), 1)),
      nextLook_(
          static_cast<std::int64_t>(ceiling(firstLookSpacing(problem, setup_) * real(problem.rows())))) {
    for (Column& column : columns_) {
        if (setup_.target) {
            column.watch.emplace();
        }
    }
}

double TrialRun::costAt(double passes) const {
    return setup_.byIterations && passes < infinity ? iterationsAt_.at(passes) : passes;
}

std::vector<TrialRun::Kept> TrialRun::presentIterates() {
    iterationsAt_[passes()] = real(solver_.progress().iterations);
    std::vector<Kept> iterates(columns_.size());
    for (std::size_t c = 0; c < columns_.size(); ++c) {
        if (!columns_[c].isOver()) {
            iterates[c] = {passes(), solver_.weights(c)};
        }
    }
    return iterates;
}

std::optional<std::vector<TrialRun::Outcome>> TrialRun::advance() {
    const Budget& budget = setup_.budget;
    const Limit end = budget.limitAt(1, problem_.rows());
    if (solver_.mayOvershoot(end)) {
        std::vector<Kept> before = presentIterates();
        solver_.takeIteration(end);
        if (budget.isExceeded(problem_.rows(), solver_.progress(), solver_.seconds())) {
            look(std::move(before));
            return outcomes();
        }
    } else {
        Limit nearer = end;
        nearer.gradients = std::min(end.gradients, nextLook_);
        solver_.mayOvershoot(nearer) ? solver_.takeIteration(nearer) : solver_.advance(nearer);
    }
    const bool isSpent =
        solver_.stopReason() || budget.reached(1, problem_.rows(), solver_.progress(), solver_.seconds());
    if (!isSpent && solver_.progress().gradients < nextLook_) {
        return std::nullopt;
    }
    look(presentIterates());
    if (isSpent ||
        std::ranges::none_of(columns_, [&](const Column& column) { return canStillWin(column); })) {
        return outcomes();
    }
    nextLook_ = static_cast<std::int64_t>(ceiling((passes() + passesToNextLook()) * real(problem_.rows())));
    return std::nullopt;
}

double TrialRun::passesToNextLook() const {
    if (setup_.target) {
        return passes() * (hasManyWeights(problem_) ? lookGrowthWithManyWeights : lookGrowth);
    }
    return std::max(firstLookSpacing(problem_, setup_), lookGrowth * passes());
}

bool TrialRun::canStillWin(const Column& column) const {
    const double soonest = column.watch ? column.watch->earliest() : passes();
    return !column.isOver() && costAt(soonest) < patience * setup_.quickest;
}

void TrialRun::look(std::vector<Kept> iterates) {
    thinPaths();
    for (std::size_t c = 0; c < columns_.size(); ++c) {
        Column& column = columns_[c];
        if (!column.isOver()) {
            column.lost = hasBlownUp(iterates[c].weights);
            column.path.push_back(std::move(iterates[c]));
            passToWatch(column);
        }
    }
    answerWatches();
    if (setup_.budget.tolerance > 0) {
        noteTolerance();
    }
}

void TrialRun::passToWatch(Column& column) {
    if (column.watch && !column.lost) {
        column.path.erase(column.path.begin(), column.path.end() - 1);
        column.watch->add(column.path.back().passes, largeCopy(column.path.back().weights));
    }
}

/// In rounds, as one sweep measures the iterates of all columns for little more than the price of one.
void TrialRun::answerWatches() {
    while (setup_.target) {
        std::vector<TargetWatch*> asking;
        std::vector<Vector> iterates;
        for (Column& column : columns_) {
            if (!column.watch || column.lost) {
                continue;
            }
            if (const Vector* weights = column.watch->question()) {
                asking.push_back(&*column.watch);
                iterates.push_back(largeCopy(*weights));
            } else if (column.watch->hasReached()) {
                setup_.quickest = std::min(setup_.quickest, costAt(column.watch->earliest()));
            }
        }
        if (asking.empty()) {
            return;
        }
        const Vector values =
            setup_.estimate ? setup_.estimate->valuesAt(iterates, setup_.context.stop) : valuesOf(iterates);
        for (std::size_t i = 0; i < asking.size(); ++i) {
            asking[i]->answer(values[i] <= *setup_.target);
        }
    }
}

void TrialRun::noteTolerance() {
    std::vector<Column*> open;
    std::vector<Vector> iterates;
    for (Column& column : columns_) {
        if (!column.isOver()) {
            open.push_back(&column);
            iterates.push_back(column.path.back().weights);
        }
    }
    const auto measured =
        problem_.measure(iterates, {.objective = true, .gradientNorm = true}, setup_.context.stop);
    for (std::size_t i = 0; i < open.size(); ++i) {
        open[i]->metTolerance = measured[i].gradientNorm <= setup_.budget.tolerance;
        if (open[i]->metTolerance && !setup_.onTestRows && !setup_.target) {
            setup_.quickest = std::min(setup_.quickest, costAt(open[i]->path.back().passes));
        }
    }
}

/// Drops every other iterate of a path that has grown too large.
void TrialRun::thinPaths() {
    const double iterateBytes = real(problem_.dimension() * sizeof(double));
    for (Column& column : columns_) {
        if (!column.isOver() && real(column.path.size() + 1) * iterateBytes > mostPathBytes) {
            std::erase_if(column.path, [drops = false](const Kept&) mutable { return drops = !drops; });
        }
    }
}

Vector TrialRun::valuesOf(const std::vector<Vector>& iterates) const {
    const MeasureRequest request{.objective = !setup_.onTestRows, .test = setup_.onTestRows};
    Vector values;
    for (const Measurement& measured : problem_.measure(iterates, request, setup_.context.stop)) {
        const double value = setup_.onTestRows ? measured.testLoss : measured.objective;
        values.push_back(std::isnan(value) ? infinity : value);
    }
    return values;
}

double TrialRun::passesToSettle(const Column& column, double value) const {
    const double line = value + convergenceMargin(objectiveResolution(value));
    const auto isAbove = [&](const Kept& kept) { return valuesOf({kept.weights})[0] > line; };
    return std::partition_point(column.path.begin(), column.path.end() - 1, isAbove)->passes;
}

/// From the values at its last two looks.
TrialRun::Outcome TrialRun::outcomeOf(const Column& column, double earlier, double value) const {
    if (column.lost || value == infinity) {
        return {};
    }
    const double spent = column.path.back().passes;
    if (column.watch) {
        return {value, costAt(std::min(column.watch->earliest(), spent)), column.watch->hasReached()};
    }
    if (column.metTolerance) {
        return {value, costAt(spent), !setup_.onTestRows};
    }
    const bool hasSettled = std::abs(earlier - value) <= convergenceMargin(objectiveResolution(value));
    return {value, costAt(hasSettled ? passesToSettle(column, value) : spent)};
}

/// Only gaps near the target's can have changed an outcome.
void TrialRun::checkEstimate(const std::vector<Vector>& iterates, const Vector& values) {
    constexpr double toleratedRatio = 1.25;
    constexpr double nearRatio = 4;
    const double optimum = setup_.estimate->optimum();
    const double wanted = setup_.target.value() - optimum;
    const Vector estimates = setup_.estimate->valuesAt(iterates, setup_.context.stop);
    for (std::size_t i = 0; i < values.size(); ++i) {
        const auto [lower, higher] = std::minmax({values[i] - optimum, estimates[i] - optimum});
        const bool isNear = lower < nearRatio * wanted && higher > wanted / nearRatio;
        wasMisled_ = wasMisled_ || (isNear && higher > toleratedRatio * lower);
    }
}

std::vector<TrialRun::Outcome> TrialRun::outcomes() {
    for (Column& column : columns_) {
        if (column.watch) {
            column.watch->end();
        }
    }
    answerWatches();
    // One sweep measures each last iterate and the one before it. Only a run that has stopped changing
    // between the two needs more.
    std::vector<Vector> iterates;
    for (const Column& column : columns_) {
        for (const Kept& kept : std::span(column.path).last(std::min<std::size_t>(column.path.size(), 2))) {
            iterates.push_back(largeCopy(kept.weights));
        }
    }
    const Vector values = valuesOf(iterates);
    if (setup_.estimate) {
        checkEstimate(iterates, values);
    }
    std::vector<Outcome> outcomes;
    auto next = values.begin();
    for (const Column& column : columns_) {
        const double earlier = column.path.size() > 1 ? *next++ : infinity;
        outcomes.push_back(outcomeOf(column, earlier, *next++));
    }
    return outcomes;
}

} // namespace crescendo
