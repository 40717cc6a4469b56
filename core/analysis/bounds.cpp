#include "core/analysis/bounds.h"

#include "core/methods/catalogue.h"
#include "core/support/eigen_view.h"

namespace crescendo {
namespace {

/// A bound holds in expectation, so it needs the expected variance: one repeat's can be far below that.
std::vector<Checkpoint> traceWithMeanVariance(const std::vector<RunResult>& repeats) {
    std::vector<Checkpoint> trace = repeats[0].trace;
    for (std::size_t i = 0; i < trace.size(); ++i) {
        double sum = 0;
        double count = 0;
        for (const RunResult& run : repeats) {
            if (i < run.trace.size() && run.trace[i][Quantity::Iteration] == trace[i][Quantity::Iteration]) {
                sum += run.trace[i][Quantity::Variance];
                ++count;
            }
        }
        trace[i][Quantity::Variance] = sum / count;
    }
    return trace;
}

Derivation derivationFor(const CaseResults& results, const Curve& curve) {
    const Problem::Definition& problem = results.definition;
    const Optimum& optimum = *results.optimum;
    const Options options =
        runOptions(curve.member().settings, {}, [&problem, &optimum](std::string_view name) {
            return name == "L_full" ? optimum.fullSmoothness : problem.constant(name);
        });
    return {.options = options,
            .n = real(problem.rows),
            .smoothness = problem.smoothness,
            .fullSmoothness = optimum.fullSmoothness,
            .mu = problem.provenConvexity,
            .step = curve.result->step * options.number("step_scale"),
            .statisticalConstant = optimum.statisticalConstant,
            .firstGap = curve.result->repeats[0].trace[0][Quantity::Objective] - optimum.value,
            .firstDistance = (view(problem.start) - view(optimum.weights)).norm(),
            .trace = traceWithMeanVariance(curve.result->repeats)};
}

void requireKnownConstants(const Problem::Definition& problem) {
    require(!problem.estimatesSmoothness, "a true L, which for this problem is only estimated");
    require(problem.l1 == 0, "l1 = 0");
    require(problem.provenConvexity > 0, problem.l2 > 0
                                             ? "a true μ > 0, which λ is not when there is an intercept"
                                             : "μ > 0, and so l2 > 0");
}

void requireDefault(const Derivation& run, const Method& method, const char* key) {
    if (const Parameter* parameter = findParameter(method.parameters, key)) {
        run.requireWord(key, parameter->fallback.text().c_str());
    }
}

} // namespace

Theory theoryOf(const CaseResults& results, const Curve& curve) {
    const Method* method = findMethod(curve.member().settings["method"].text());
    if (method == nullptr || method->bounds == nullptr) {
        return {.obstacle = "none is known for this method"};
    }
    if (!results.optimum || std::isnan(results.optimum->fullSmoothness) || !curve.result ||
        curve.result->repeats[0].trace.empty()) {
        return {.obstacle = "it is not computed yet"};
    }
    try {
        requireKnownConstants(results.definition);
        const Derivation run = derivationFor(results, curve);
        requireDefault(run, *method, "decay");
        require(!run.options.declares("warmup") || run.options.number("warmup") == 0, "no warm-up");
        requireDefault(run, *method, "update");
        return {method->bounds(run)};
    } catch (const Obstacle& obstacle) {
        return {.obstacle = obstacle.what()};
    }
}

} // namespace crescendo
