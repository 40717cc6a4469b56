#include "core/methods/estimators/first_order.h"

#include "core/support/text.h"

namespace crescendo {
namespace {

void requireRoomForTable(const Problem& problem, const Options& options, const EngineSpec& spec) {
    const double n = real(problem.rows());
    const double bytes = std::ceil(n / real(spec.chunk)) * spec.bytesPerUnit(problem);
    if (bytes <= real(memoryLimit())) {
        return;
    }
    const double gradientsThatFit =
        std::floor(real(memoryLimit()) / real(problem.dimension() * sizeof(double)));
    std::string reason = "the table would take " + formatBytes(bytes) + ", but only " +
                         formatBytes(real(memoryLimit())) + " of memory can be used";
    const bool hasChunk = !options.value("chunk").empty();
    if (gradientsThatFit >= 1) {
        reason += std::string(hasChunk ? "; " : "; for sag, saga or egr, ") +
                  "chunk = " + formatExact(std::ceil(n / gradientsThatFit)) + " would fit";
    }
    options.refuse(hasChunk ? "chunk" : "method", reason);
}

bool hasAdaptiveSchedule(const Problem& problem, const Options& options) {
    bool adaptive = false;
    for (const char* key : {"schedule", "resample"}) {
        if (options.value(key).isTable()) {
            const auto schedule = makeSchedule(options, key, problem.rows());
            schedule->size(0, 0); // A formula that is wrong from the start is refused here.
            adaptive = adaptive || schedule->adaptive();
        }
    }
    return adaptive;
}

EngineSpec seeded(EngineSpec spec, std::uint64_t seed) {
    spec.seed = seed;
    return spec;
}

/// Steps side by side are the engine's multiples of 1.
double sharedStep(const FirstOrderSetup& setup, const SolverContext& context) {
    if (context.steps.empty()) {
        return setup.step;
    }
    return context.steps.size() == 1 ? context.steps[0] : 1;
}

} // namespace

FirstOrderSetup::FirstOrderSetup(const Problem& problem, const Options& options, EngineSpec::Memory memory,
                                 const std::function<double()>& automaticStep)
    : problem(&problem),
      options(options),
      engine{.memory = memory,
             .chunk = options.given("chunk") ? options.size("chunk", problem.rows()) : 1,
             .storesPenalty = options.is("penalty", "stored"),
             .centred = options.is("table", "centred"),
             .averages = options.flag("average")},
      step(options.is("step", "auto") || options.is("step", "tune") ? automaticStep()
                                                                    : options.number("step")) {
    requireRoomForTable(problem, options, engine);
}

MethodPlan FirstOrderSetup::describe() const {
    const double n = real(problem->rows());
    const bool decayDependsOnStep = options.is("decay", "inverse") && options.is("decay_scale", "auto");
    const bool adaptive = hasAdaptiveSchedule(*problem, options);
    MethodPlan plan{.step = step,
                    .sharesRows = engine.scalarTable(*problem) && problem->definition().classes == 1 &&
                                  !decayDependsOnStep && !adaptive,
                    .bytesPerColumn = n / real(engine.chunk) * engine.bytesPerUnit(*problem) + 12 * n +
                                      100 * real(problem->dimension())};
    options.number("step_scale");
    if (options.is("decay", "inverse")) {
        if (!decayDependsOnStep) {
            options.number("decay_scale");
        }
        if (problem->convexity() == 0) {
            plan.warnings.emplace_back(
                "With μ = 0 the inverse decay leaves the step constant; set mu or l2.");
        }
    }
    return plan;
}

FirstOrderSolver::FirstOrderSolver(const FirstOrderSetup& setup, const SolverContext& context)
    : problem_(*setup.problem),
      spec_(seeded(setup.engine, context.seed)),
      context_(context),
      groups_(problem_.allRows(), spec_.chunk, context.seed),
      engine_(makeEngine(problem_, spec_, groups_, context.steps.size() > 1 ? context.steps : Vector{1},
                         context.stop)),
      stepSize_(sharedStep(setup, context) * setup.options.number("step_scale")),
      bytesPerUnit_(spec_.bytesPerUnit(problem_)),
      used_(context.countsDistinctRows ? problem_.rows() : 0) {
    // About a millisecond of work at most.
    const double unitCost = problem_.rowCost() * real(spec_.chunk) +
                            (spec_.scalarTable(problem_) ? 0 : real(problem_.dimension()));
    blockRows_ = static_cast<std::size_t>(std::clamp(2e6 / unitCost, 1.0, 1024.0));
    steps_.resize(blockRows_ + 1);
    rows_.resize(blockRows_ + problem_.rows() + 1);
    const Options& options = setup.options;
    if (options.is("decay", "sqrt")) {
        decay_ = Decay::Sqrt;
    } else if (options.is("decay", "inverse")) {
        decay_ = Decay::Inverse;
        decayRate_ = problem_.convexity() *
                     (options.is("decay_scale", "auto") ? stepSize_ : 1 / options.number("decay_scale"));
    }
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
    BatchSpread spread = spreadMeter_->measure(expand(units), weightsNow_);
    spread.variance /= real(spec_.chunk); // The schedule counts chunks, whose means vary that much less.
    schedule.observe(spread);
}

EstimateError FirstOrderSolver::estimateError() {
    return errorOfLaw(nextLaw(), problem_, spec_, *engine_);
}

std::vector<Branch> branchOnMembership(RowSpan pool, const RowSet& set, const Step& inside,
                                       const Step& outside) {
    std::vector<Branch> law{{0, inside, {Draw{{}, 1}}}, {0, outside, {Draw{{}, 1}}}};
    for (const RowIndex row : pool) {
        law[set.contains(row) ? 0 : 1].draws[0].pool.push_back(row);
    }
    for (Branch& branch : law) {
        branch.probability = real(branch.draws[0].pool.size()) / real(pool.size());
    }
    std::erase_if(law, [](const Branch& branch) { return branch.probability == 0; });
    return law;
}

std::vector<RowIndex> poolOfOneRow(BatchSampler& sampler) {
    std::vector<Draw> draws = sampler.law(1);
    return std::move(std::ranges::find(draws, std::size_t{1}, &Draw::count)->pool);
}

} // namespace crescendo
