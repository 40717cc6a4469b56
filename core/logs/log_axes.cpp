#include "core/logs/log_axes.h"

#include "core/logs/log_names.h"

#include <algorithm>

namespace crescendo {

namespace {

/// The value of an axis at a step.
struct Knot {
    double step = 0;
    double value = 0;
};

using Knots = std::vector<Knot>;

Knots knotsOfMetric(const LogTrace& trace, const std::string& metric) {
    Knots knots;
    for (const Checkpoint& checkpoint : trace.checkpoints) {
        if (const double value = checkpoint.reportedAs(metric); std::isfinite(value)) {
            knots.push_back({checkpoint[Quantity::Iteration], value});
        }
    }
    return knots;
}

void turnMetricIntoAxis(LogTrace& trace, Quantity axis) {
    const auto hasAxis = [&](const Checkpoint& checkpoint) { return !std::isnan(checkpoint[axis]); };
    const auto countsIt = [&](const std::string& metric) {
        const std::optional<AxisName> name = axisNamed(metric);
        if (!name || name->axis != axis) {
            return false;
        }
        const Knots knots = knotsOfMetric(trace, metric);
        const bool moves =
            !knots.empty() && (axis == Quantity::Passes || knots.back().value > knots.front().value);
        return moves && std::ranges::is_sorted(knots, {}, &Knot::value);
    };
    const auto metric = std::ranges::find_if(trace.metrics, countsIt);
    if (metric == trace.metrics.end() || std::ranges::any_of(trace.checkpoints, hasAxis)) {
        return;
    }
    for (Checkpoint& checkpoint : trace.checkpoints) {
        const double value = checkpoint.reportedAs(*metric);
        checkpoint[axis] = std::isfinite(value) ? value : notANumber;
        std::erase_if(checkpoint.reported, [&](const auto& entry) { return entry.first == *metric; });
    }
    trace.metrics.erase(metric);
}

/// Each value of the axis, at the last step that has it.
Knots knotsOfAxis(const LogTrace& trace, Quantity axis) {
    Knots all;
    for (const Checkpoint& checkpoint : trace.checkpoints) {
        if (!std::isnan(checkpoint[axis] + checkpoint[Quantity::Iteration])) {
            all.push_back({checkpoint[Quantity::Iteration], checkpoint[axis]});
        }
    }
    std::ranges::stable_sort(all, {}, &Knot::step);
    Knots knots;
    for (const Knot& knot : all) {
        if (knots.empty() || (knot.value > knots.back().value && knot.step > knots.back().step)) {
            knots.push_back(knot);
        }
        knots.back().step = knot.step;
    }
    return knots;
}

/// Beyond the last knot it goes on at the last rate.
double valueBetween(const Knots& knots, double step) {
    const auto after = std::min(std::ranges::lower_bound(knots, step, {}, &Knot::step), knots.end() - 1);
    if (after->step == step) {
        return after->value;
    }
    const Knot before = after == knots.begin() ? Knot() : *std::prev(after);
    const double share = (step - before.step) / (after->step - before.step);
    return std::isfinite(share) && share >= 0 ? before.value + share * (after->value - before.value)
                                              : notANumber;
}

void fillAxis(LogTrace& trace, Quantity axis, const Knots& knots) {
    for (Checkpoint& checkpoint : knots.empty() ? std::span<Checkpoint>() : trace.checkpoints) {
        if (const double step = checkpoint[Quantity::Iteration]; !std::isnan(step)) {
            checkpoint[axis] = valueBetween(knots, step);
        }
    }
}

void completeEpochs(LogTrace& trace) {
    double first = infinity;
    bool areWhole = true;
    for (const Checkpoint& checkpoint : trace.checkpoints) {
        const double epoch = checkpoint[Quantity::Passes];
        first = std::fmin(first, epoch);
        areWhole = areWhole && !(epoch > std::floor(epoch));
    }
    Knots knots = knotsOfAxis(trace, Quantity::Passes);
    const bool zeroIsBeforeTraining = knots.size() > 1 && knots[0].step == 0 && knots[1].step > 1;
    if (areWhole && first == 0 && !zeroIsBeforeTraining) {
        std::ranges::for_each(trace.checkpoints,
                              [](Checkpoint& checkpoint) { ++checkpoint[Quantity::Passes]; });
        std::ranges::for_each(knots, [](Knot& knot) { ++knot.value; });
    }
    // Where lines are written within epochs, a last epoch that is shorter than the one before it is not over.
    if (areWhole && knots.size() > 1 && trace.checkpoints.size() >= 2 * knots.size()) {
        const Knot last = knots.back();
        knots.pop_back();
        knots.push_back({last.step, std::fmin(last.value, valueBetween(knots, last.step))});
    }
    fillAxis(trace, Quantity::Passes, knots);
}

/// A batch size holds from the step at which it was logged.
Knots knotsOfBatches(const LogTrace& trace, double batchSize) {
    const auto metric = std::ranges::find_if(trace.metrics, namesBatchSize);
    Knots sizes = metric != trace.metrics.end() ? knotsOfMetric(trace, *metric) : Knots{{0, batchSize}};
    std::erase_if(sizes, [](const Knot& size) { return !(size.step >= 0 && size.value > 0); });
    if (sizes.empty()) {
        return {};
    }
    Knots knots{{sizes[0].step, sizes[0].step * sizes[0].value}};
    sizes.push_back({sizes.back().step + 1});
    for (std::size_t i = 1; i < sizes.size(); ++i) {
        knots.push_back(
            {sizes[i].step, knots.back().value + (sizes[i].step - sizes[i - 1].step) * sizes[i - 1].value});
    }
    return knots;
}

} // namespace

void completeAxes(LogTrace& trace, double batchSize) {
    turnMetricIntoAxis(trace, Quantity::Passes);
    turnMetricIntoAxis(trace, Quantity::Gradients);
    completeEpochs(trace);
    const Knots counted = knotsOfAxis(trace, Quantity::Gradients);
    fillAxis(trace, Quantity::Gradients, counted.empty() ? knotsOfBatches(trace, batchSize) : counted);
}

} // namespace crescendo
