#include "core/analysis/trend.h"

#include "core/analysis/run_values.h"
#include "core/analysis/verdicts.h"

#include <map>

namespace crescendo {

Trend trendOf(const std::vector<const CaseResults*>& cases, std::size_t curve, std::string_view across,
              Quantity quantity, double bandShare) {
    std::map<double, Vector> finals;
    for (const CaseResults* one : cases) {
        const CurveResult* result = curve < one->curves.size() ? one->curves[curve].result.get() : nullptr;
        if (result == nullptr || !result->complete()) {
            continue;
        }
        const Reference reference = one->reference();
        const double floor = resolutionOf(quantity, reference);
        Vector values;
        for (const RunResult& run : result->repeats) {
            values.push_back(std::max(finalValueOf(run, reference, quantity), floor > 0 ? floor : -infinity));
        }
        const double x = one->definition.constant(across);
        if (std::isfinite(x) &&
            std::ranges::none_of(values, [](double value) { return std::isnan(value); })) {
            std::ranges::sort(values);
            finals.emplace(x, values);
        }
    }
    Trend trend;
    Vector logX;
    Vector logY;
    for (const auto& [x, values] : finals) {
        trend.band.x.push_back(x);
        trend.band.median.push_back(quantile(values, 0.5));
        trend.band.low.push_back(quantile(values, (1 - bandShare) / 2));
        trend.band.high.push_back(quantile(values, (1 + bandShare) / 2));
        logX.push_back(std::log(x));
        logY.push_back(std::log(trend.band.median.back()));
    }
    trend.power = fitLine(logX, logY);
    return trend;
}

FittedLine powerOfIteration(const CurveResult& result, const Reference& reference, Quantity quantity) {
    constexpr double transientShare = 0.1;
    const Vector slopes = overRepeats(result, [&](const RunResult& run) {
        Vector logX;
        Vector logY;
        for (const Checkpoint& checkpoint : run.withinBudget()) {
            if (checkpoint[Quantity::Iteration] >=
                std::max(1.0, transientShare * run.trace.back()[Quantity::Iteration])) {
                logX.push_back(std::log(checkpoint[Quantity::Iteration]));
                logY.push_back(std::log(
                    std::max(reference.value(checkpoint, quantity), resolutionOf(quantity, reference))));
            }
        }
        return fitLine(logX, logY).slope;
    });
    const Effect mean = PairedTest(slopes, Vector(slopes.size()), {}).verdict().effect;
    return {.slope = mean.estimate, .margin = mean.high - mean.estimate};
}

} // namespace crescendo
