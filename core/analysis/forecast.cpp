#include "core/analysis/forecast.h"

#include "core/methods/catalogue.h"
#include "core/support/stopwatch.h"

namespace crescendo {
namespace {

void fill(Forecast& forecast, SizeForecast& sizes, double rows, const Budget& budget) {
    const double mostWork =
        rows * (budget.passes > 0 ? budget.passes : (budget.iterations > 0 ? infinity : 10));
    const double mostIterations = budget.iterations > 0 ? budget.iterations : infinity;
    const Stopwatch stopwatch;
    double work = 0;
    double workPerIteration = 1;
    for (std::size_t k = 0; work < mostWork && real(k) < mostIterations;) {
        // Strides of 1%, of the iterations and of the work, keep a long run to some hundred points.
        const auto count = static_cast<std::size_t>(1 + std::min(real(k), work / workPerIteration) / 100);
        const SizeForecast::Stretch stretch = sizes.advance(k, count);
        if (stretch.work == 0) {
            return;
        }
        if (stretch.usesAllRows && !forecast.dataRunOut) {
            forecast.dataRunOut = forecast.passes.size();
        }
        forecast.iterations.push_back(real(k));
        forecast.passes.push_back(work / rows);
        for (std::size_t line = 0; line < stretch.sizes.size(); ++line) {
            forecast.lines[line].sizes.push_back(stretch.sizes[line]);
        }
        k += count;
        work += stretch.work;
        workPerIteration = stretch.work / real(count);
        if (stopwatch.seconds() > 0.02) {
            forecast.remark = "Only the beginning is shown.";
            return;
        }
    }
}

} // namespace

Forecast forecastSchedule(const Problem::Definition& problem, const Settings& run, const Budget& budget) {
    Forecast forecast;
    try {
        const Options options =
            runOptions(run, {}, [&](std::string_view name) { return problem.constant(name); });
        const auto sizes = methodOf(run, {}).forecast(options, problem.rows);
        if (sizes->adaptive()) {
            return {.remark = "These sizes depend on the run; a batch-size plot shows them."};
        }
        for (std::string& name : sizes->names()) {
            forecast.lines.push_back({std::move(name)});
        }
        fill(forecast, *sizes, real(problem.rows), budget);
    } catch (const SettingError& error) {
        forecast.remark = error.reason();
    }
    return forecast;
}

} // namespace crescendo
