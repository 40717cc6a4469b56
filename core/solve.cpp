#include "core/solve.h"

#include "core/data/loading/load.h"
#include "core/methods/catalogue.h"
#include "core/problems/models/make_problem.h"
#include "core/run/runner.h"
#include "core/run/tuner.h"
#include "core/support/random.h"

namespace crescendo {
namespace {

Measures measuresWithoutOptimum(const Settings& budget) {
    Measures measures = measuresOf(budget);
    if (measures.has(Quantity::Distance)) {
        throw SettingError({"budget", -1, "measure"}, "distance",
                           "needs the optimum, which solve() does not look for");
    }
    return measures;
}

} // namespace

Solution solve(const Problem& problem, const SolveOptions& options) {
    const Place place{"run", 0};
    const Budget budget = Budget::from(options.budget);
    const Measures measures = measuresWithoutOptimum(options.budget);
    const MethodPlan plan = planRun(problem, options.run, place, options.stop);
    if (!plan.start) {
        throw SettingError(place.inside("method"), options.run["method"], "has nothing to run");
    }
    Vector steps;
    if (const Member member = Member::from(options.run); member.tunesStep) {
        const Job job{.candidates = {member}, .budget = budget, .seed = options.seed, .place = place};
        Tuner tuner(problem, plan, Tuner::setupFor(problem, job, 0, options.stop));
        while (!tuner.finished()) {
            tuner.advance();
        }
        steps = {tuner.result().best.step};
    }
    Runner::Setup setup{.budget = budget, .measures = measures, .keepsWeights = true};
    setup.context.seed = deriveSeed(options.seed, Stream::Repeat, 0);
    setup.context.steps = steps;
    setup.context.stop = options.stop;
    setup.ceiling = [&] { return divergenceCeiling(problem, options.stop); };
    Runner runner(problem, plan, std::move(setup));
    while (!runner.finished()) {
        runner.advance();
    }
    RunResult run = runner.take(0).value();
    return {std::move(run.weights), run.last.objective,
            run.stop.value(),       steps.empty() ? plan.step : steps[0],
            std::move(run.trace),   plan.warnings};
}

std::shared_ptr<const Problem> loadProblem(const Settings& data, const Settings& problem,
                                           std::uint64_t seed) {
    return makeProblem(loadDataset(data, seed), problem);
}

} // namespace crescendo
