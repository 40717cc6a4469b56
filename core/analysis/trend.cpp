#include "core/analysis/trend.h"

#include "core/analysis/run_values.h"
#include "core/analysis/verdicts.h"

#include <map>
#include <numeric>

namespace crescendo {

namespace {

/// With the margin of the mean.
FittedLine meanSlope(const Vector& slopes) {
    const Effect mean = PairedTest(slopes, Vector(slopes.size()), {}).verdict().effect;
    return {.slope = mean.estimate, .margin = mean.high - mean.estimate};
}

/// All of a complete curve, those up to the first unfinished of one under way, and none of one that was
/// stopped.
std::span<const RunResult> usableRepeats(const CurveResult* result) {
    if (result == nullptr || (result->hasEnded() && !result->complete())) {
        return {};
    }
    return {result->repeats.begin(), std::ranges::find_if_not(result->repeats, &RunResult::complete)};
}

/// Each repeat gives a line of its own, which is independent of the others.
FittedLine meanLineOfRepeats(const std::map<double, Vector>& finals, const Vector& logX,
                             const FittedLine& ofMedians) {
    std::size_t inEveryCase = finals.begin()->second.size();
    for (const auto& [x, values] : finals) {
        inEveryCase = std::min(inEveryCase, values.size());
    }
    Vector slopes;
    for (std::size_t repeat = 0; repeat < inEveryCase; ++repeat) {
        Vector logY;
        for (const auto& [x, values] : finals) {
            logY.push_back(std::log(values.at(repeat)));
        }
        slopes.push_back(fitLine(logX, logY).slope);
    }
    if (slopes.size() < 2 ||
        !std::ranges::all_of(slopes, [](double slope) { return std::isfinite(slope); })) {
        return ofMedians;
    }
    // It is drawn through the middle of the medians.
    FittedLine line = meanSlope(slopes);
    const double middle = std::reduce(logX.begin(), logX.end()) / real(logX.size());
    line.intercept = ofMedians.intercept + (ofMedians.slope - line.slope) * middle;
    return line;
}

} // namespace

Trend trendOf(const Plan& plan, const std::vector<const CaseResults*>& cases, std::size_t curve,
              std::string_view across, Quantity quantity) {
    Trend trend;
    std::map<double, Vector> finals;
    for (const CaseResults* one : cases) {
        const CurveResult* result = curve < one->curves.size() ? one->curves[curve].result.get() : nullptr;
        const std::span<const RunResult> repeats = usableRepeats(result);
        if (repeats.empty()) {
            continue;
        }
        trend.isProvisional = trend.isProvisional || !result->complete();
        const Reference reference = one->reference();
        const double floor = resolutionOf(quantity, reference);
        Vector values;
        for (const RunResult& run : repeats) {
            values.push_back(std::max(finalValueOf(run, reference, quantity), floor > 0 ? floor : -infinity));
        }
        const double x = one->definition.constant(across);
        if (std::isfinite(x) &&
            std::ranges::none_of(values, [](double value) { return std::isnan(value); })) {
            finals.emplace(x, values);
        }
    }
    const double bandShare = plan.figure.number("band");
    Vector logX;
    Vector logY;
    for (auto [x, values] : finals) {
        std::ranges::sort(values);
        trend.band.x.push_back(x);
        trend.band.median.push_back(quantile(values, 0.5));
        trend.band.low.push_back(quantile(values, (1 - bandShare) / 2));
        trend.band.high.push_back(quantile(values, (1 + bandShare) / 2));
        logX.push_back(std::log(x));
        logY.push_back(std::log(trend.band.median.back()));
    }
    trend.power = fitLine(logX, logY);
    if (plan.variesData && std::isfinite(trend.power.margin)) {
        trend.power = meanLineOfRepeats(finals, logX, trend.power);
    }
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
    return meanSlope(slopes);
}

} // namespace crescendo
