#include "core/analysis/series.h"

#include "core/analysis/statistics.h"

namespace crescendo {

double Series::at(double position) const {
    if (x.empty() || position < x.front()) {
        return notANumber;
    }
    const auto after = static_cast<std::size_t>(std::ranges::upper_bound(x, position) - x.begin());
    const std::size_t before = after - 1;
    if (x[before] == position || (after == x.size() && ended)) {
        return y[before];
    }
    if (after == x.size()) {
        return notANumber;
    }
    if (!std::isfinite(y[before] + y[after])) {
        return y[after];
    }
    return y[before] + (position - x[before]) / (x[after] - x[before]) * (y[after] - y[before]);
}

Series seriesOf(const RunResult& run, const Reference& reference, Quantity x, Quantity y) {
    Series series{.ended = run.complete()};
    const bool waitsForIterations = x != Quantity::Iteration && isOfWeights(y);
    double previousIteration = notANumber;
    for (const Checkpoint& checkpoint : run.trace) {
        const double value = reference.value(checkpoint, y);
        if (std::isnan(value)) {
            continue;
        }
        const double iteration = checkpoint[Quantity::Iteration];
        if (waitsForIterations && iteration == previousIteration + 1) {
            series.x.push_back(checkpoint[x]);
            series.y.push_back(series.y.back());
        }
        series.x.push_back(checkpoint[x]);
        series.y.push_back(value);
        previousIteration = iteration;
    }
    return series;
}

Band bandOf(const std::vector<Series>& repeats, double share) {
    // The axis is that of the repeat that reaches furthest.
    const Series* longest = nullptr;
    double end = infinity;
    for (const Series& series : repeats) {
        if (!series.x.empty()) {
            longest = longest == nullptr || series.x.back() > longest->x.back() ? &series : longest;
            end = series.ended ? end : std::min(end, series.x.back());
        }
    }
    if (longest == nullptr) {
        return {};
    }
    Band band;
    Vector values;
    for (std::size_t i = 0; i < longest->x.size() && longest->x[i] <= end; ++i) {
        values.clear();
        for (const Series& series : repeats) {
            const double position = longest->x[i];
            const bool beforeJump = i + 1 < longest->x.size() && longest->x[i + 1] == position;
            const auto first = std::ranges::lower_bound(series.x, position);
            const bool jumpsToo = beforeJump && first != series.x.end() && *first == position;
            const double value =
                jumpsToo ? series.y[static_cast<std::size_t>(first - series.x.begin())] : series.at(position);
            if (!std::isnan(value)) {
                values.push_back(value);
            }
        }
        std::ranges::sort(values);
        band.x.push_back(longest->x[i]);
        band.median.push_back(quantile(values, 0.5));
        band.low.push_back(quantile(values, (1 - share) / 2));
        band.high.push_back(quantile(values, (1 + share) / 2));
    }
    return band;
}

} // namespace crescendo
