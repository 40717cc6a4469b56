#include "core/methods/estimators/first_order.h"

namespace crescendo {
namespace {

/// Steps side by side are the engine's multiples of 1.
double sharedStep(const FirstOrderSetup& setup, const SolverContext& context) {
    if (context.steps.empty()) {
        return setup.step;
    }
    return context.steps.size() == 1 ? context.steps[0] : 1;
}

EngineSpec specForRun(EngineSpec spec, const SolverContext& context, double step) {
    spec.seed = context.seed;
    spec.largestStep = step;
    if (context.steps.size() > 1) {
        spec.stepScales = context.steps;
    }
    return spec;
}

/// A block is about a millisecond of work at most, so that a stop is noticed soon.
std::size_t unitsPerBlock(const EngineTraits& traits) {
    constexpr double multiplications = 2e6;
    constexpr double mostUnits = 1024; // Their steps still fit in the first-level cache.
    return static_cast<std::size_t>(std::clamp(multiplications / traits.costPerUnit, 1.0, mostUnits));
}

} // namespace

FirstOrderSolver::FirstOrderSolver(const FirstOrderSetup& setup, const SolverContext& context)
    : problem_(*setup.problem),
      stepSize_(sharedStep(setup, context) * setup.options.number("step_scale")),
      stepSchedule_(setup.options, stepSize_, problem_.convexity(), context),
      spec_(specForRun(setup.engine, context, stepSize_)),
      context_(context),
      groups_(problem_.allRows(), spec_.chunk, context.seed),
      engine_(makeEngine(problem_, spec_, groups_, context.stop)),
      bytesPerUnit_(engineTraits(problem_, spec_).bytesPerUnit),
      blockRows_(unitsPerBlock(engineTraits(problem_, spec_))),
      steps_(blockRows_ + 1),
      rows_(blockRows_ + problem_.rows() + 1),
      used_(context.countsDistinctRows ? problem_.rows() : 0) {
    progress_.distinct = context.countsDistinctRows ? 0 : notANumber;
}

void FirstOrderSolver::advance(const Limit& limit) {
    if (stopReason_ || limit.reachedBy(progress_) || (limit.strict && mayOvershoot(limit))) {
        return;
    }
    plan(limit);
    flush();
}

bool FirstOrderSolver::mayOvershoot(const Limit& limit) {
    return progress_.gradients >= limit.gradients || limit.exceededBy(progress_, nextWork());
}

void FirstOrderSolver::flush() {
    const std::span steps(steps_.data(), std::exchange(plannedSteps_, 0));
    const RowSpan rows(rows_.data(), std::exchange(plannedRows_, 0));
    engine_->run(steps, rows);
    if (context_.log != nullptr || context_.countsDistinctRows) {
        std::size_t first = 0;
        for (const Step& step : steps) {
            record(rows.subspan(first, step.rows), step.kind == StepKind::Admit ? "" : "rows");
            first += step.rows;
        }
    }
}

RowSpan FirstOrderSolver::expand(RowSpan units) {
    if (!groups_.chunked()) {
        return units;
    }
    expanded_.clear();
    for (const RowIndex unit : units) {
        std::ranges::copy(groups_.rowsOf(unit), std::back_inserter(expanded_));
    }
    return expanded_;
}

void FirstOrderSolver::record(RowSpan units, std::string_view role) {
    if (context_.log != nullptr && !role.empty()) {
        context_.log->write(role, expand(units));
    }
    if (context_.countsDistinctRows) {
        progress_.distinct +=
            real(std::ranges::count_if(expand(units), [&](RowIndex row) { return used_.insert(row); }));
    }
}

void FirstOrderSolver::countRows(RowSpan units, std::string_view role) {
    progress_.gradients += static_cast<std::int64_t>(groups_.rowsIn(units));
    record(units, role);
}

void FirstOrderSolver::inform(Schedule& schedule, RowSpan units) {
    if (!spreadMeter_) {
        spreadMeter_.emplace(problem_, context_.stop);
    }
    engine_->read(weightsNow_, sumNow_);
    BatchSpread spread = spreadMeter_->measure(expand(units), weightsNow_, schedule);
    // The schedule counts chunks, whose means vary that much less.
    spread.variance /= real(spec_.chunk);
    spread.varianceAlongMean /= real(spec_.chunk);
    schedule.observe(spread);
}

EstimateError FirstOrderSolver::estimateError() {
    return errorOverOutcomes(nextOutcomes(), problem_, spec_, *engine_);
}

} // namespace crescendo
