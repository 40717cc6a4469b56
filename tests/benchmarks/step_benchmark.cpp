// What a row gradient costs in each method, on dense and sparse data and with each instruction set, beside
// the time that it takes just to fetch the rows.
#include "core/data/loading/load.h"
#include "core/kernels/instruction_set.h"
#include "core/methods/catalogue.h"
#include "core/methods/updates/update_rule.h"
#include "core/problems/models/linear_problem.h"
#include "core/problems/models/make_problem.h"
#include "core/support/memory.h"
#include "core/support/random.h"

#include <benchmark/benchmark.h>

#include <map>

namespace {

using namespace crescendo;

const std::map<std::string, Settings>& shapes() {
    const auto dense = [](int rows, int features) {
        return Settings{{"generator", "two-gaussians"}, {"rows", rows}, {"features", features}};
    };
    const auto sparse = [](int rows, int features, int words) {
        return Settings{
            {"generator", "sparse-text"}, {"rows", rows}, {"features", features}, {"words", words}};
    };
    static const std::map<std::string, Settings> all{{"dense-18", dense(1'000'000, 18)},
                                                     {"dense-50", dense(525'000, 50)},
                                                     {"dense-784", dense(60'000, 784)},
                                                     {"sparse-123", sparse(32'561, 123, 19)},
                                                     {"sparse-47236", sparse(20'242, 47'236, 90)}};
    return all;
}

const LinearProblem& problemOf(const std::string& shape) {
    static std::map<std::string, std::shared_ptr<const Problem>> loaded;
    if (!loaded.contains(shape)) {
        loaded[shape] = makeProblem(loadDataset(shapes().at(shape), 1), {{"l2", "1/sqrt(n)"}});
    }
    return dynamic_cast<const LinearProblem&>(*loaded[shape]);
}

void reportPerRow(benchmark::State& state, double rows) {
    state.counters["per_row"] = {rows, benchmark::Counter::kIsRate | benchmark::Counter::kInvert};
}

void solve(benchmark::State& state, const std::string& shape, const std::string& instructionSet,
           const Settings& run, std::size_t columns) {
    kernels::useInstructionSet(instructionSet);
    const Problem& problem = problemOf(shape);
    const MethodPlan plan = planRun(problem, run, {});
    const Limit limit{.gradients = static_cast<std::int64_t>(4 * problem.rows())};
    double gradients = 0;
    while (state.KeepRunning()) {
        const auto solver = plan.start({.steps = Vector(columns, plan.step)});
        while (!limit.reachedBy(solver->progress()) && !solver->stopReason()) {
            solver->advance(limit);
        }
        gradients += real(solver->progress().gradients);
    }
    reportPerRow(state, gradients);
}

/// Touches every cache line of rows in random order, with the same lookahead as the kernels, and computes
/// nothing.
void fetch(benchmark::State& state, const std::string& shape) {
    const Matrix& matrix = problemOf(shape).data().train.matrix;
    const auto valuesOf = [&](std::size_t row) {
        return matrix.isSparse() ? std::span(&matrix.values()[matrix.offsets()[row]],
                                             matrix.offsets()[row + 1] - matrix.offsets()[row])
                                 : std::span(&matrix.values()[row * matrix.features()], matrix.features());
    };
    Random random(1, Stream::Draws);
    std::vector<RowIndex> rows(matrix.rows());
    std::ranges::generate(rows, [&] { return random.below(matrix.rows()); });
    const std::size_t ahead =
        std::clamp<std::size_t>(static_cast<std::size_t>(1200 / matrix.entriesPerRow()), 2, 32);
    double fetched = 0;
    while (state.KeepRunning()) {
        for (std::size_t i = 0; i + ahead < rows.size(); ++i) {
            const auto later = valuesOf(rows[i + ahead]);
            const auto now = valuesOf(rows[i]);
            for (std::size_t k = 0; k < later.size() + 7; k += 8) {
                __builtin_prefetch(&later[std::min(k, later.size() - 1)]);
            }
            for (std::size_t k = 0; k < now.size() + 7; k += 8) {
                benchmark::DoNotOptimize(now[std::min(k, now.size() - 1)] > 0);
            }
        }
        fetched += real(rows.size());
    }
    reportPerRow(state, fetched);
}

std::map<std::string, Settings> runs() {
    std::map<std::string, Settings> all;
    for (const Method& method : methods()) {
        if (findParameter(method.parameters, "step") != nullptr) {
            all[method.name] = {{"method", method.name}};
        }
    }
    for (const UpdateRule& rule : std::span(updateRules()).subspan(1)) {
        all["sgd-" + rule.name] = {{"method", "sgd"}, {"update", rule.name}};
    }
    all["streaming-svrg"].set("start", 100);
    all["egr-lin-1"] = {{"method", "egr"}, {"schedule", Settings{{"kind", "constant"}, {"size", 1}}}};
    all["egr-lin-10"] = {{"method", "egr"}, {"schedule", Settings{{"kind", "constant"}, {"size", 10}}}};
    all["egr-quad"] = {{"method", "egr"}, {"schedule", Settings{{"kind", "linear"}, {"rate", 0.001}}}};
    return all;
}

} // namespace

int main(int argc, char** argv) {
    keepFreedMemory();
    benchmark::Initialize(&argc, argv);
    const std::vector<std::string> instructionSets = kernels::instructionSets();
    const auto add = [](const std::string& name, const auto&... arguments) {
        benchmark::RegisterBenchmark(name.c_str(), arguments...)->Unit(benchmark::kMillisecond);
    };
    for (const auto& [shape, settings] : shapes()) {
        add(shape + "/fetch", fetch, shape);
        for (const auto& [name, run] : runs()) {
            // On sparse rows an update rule sweeps all weights in each step, which would take minutes.
            if (!run.contains("update") || !settings.contains("words")) {
                add(std::string(shape).append("/").append(name), solve, shape, instructionSets[0], run, 1U);
            }
        }
        for (const std::string& instructionSet : instructionSets) {
            add(std::string(shape).append("/saga/").append(instructionSet), solve, shape, instructionSet,
                runs()["saga"], 1U);
            add(std::string(shape).append("/saga-16/").append(instructionSet), solve, shape, instructionSet,
                runs()["saga"], 16U);
        }
    }
    benchmark::RunSpecifiedBenchmarks();
    benchmark::Shutdown();
    return 0;
}
