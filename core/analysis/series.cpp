#include "core/analysis/series.h"

#include "core/analysis/statistics.h"
#include "core/logs/log_names.h"

#include <map>
#include <numeric>

namespace crescendo {
namespace {

/// Repeats with long iterations jump at places of their own. Their median is true only on an axis that has
/// all those places, each twice. Nothing if no repeat jumps, or if the places are too many for one to be
/// seen.
std::optional<Vector> axisWithJumps(const std::vector<Series>& repeats) {
    constexpr std::size_t mostPlaces = 4000;
    std::map<double, bool> jumpsAt;
    const auto jumps = [](const Series& series) {
        return std::ranges::adjacent_find(series.x) != series.x.end();
    };
    if (std::ranges::none_of(repeats, jumps) || repeats.size() * repeats[0].x.size() > mostPlaces) {
        return std::nullopt;
    }
    for (const Series& series : repeats) {
        for (std::size_t i = 0; i < series.x.size(); ++i) {
            jumpsAt[series.x[i]] |= i > 0 && series.x[i - 1] == series.x[i];
        }
    }
    Vector axis;
    for (const auto& [place, isJump] : jumpsAt) {
        axis.insert(axis.end(), isJump ? 2 : 1, place);
    }
    return axis;
}

} // namespace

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
    const bool lastsAnIteration = x != Quantity::Iteration && (y == Quantity::Batch || y == Quantity::Sample);
    double previousIteration = notANumber;
    for (std::size_t c = 0; c < run.trace.size(); ++c) {
        const Checkpoint& checkpoint = run.trace[c];
        const double value = reference.value(checkpoint, y);
        if (std::isnan(value)) {
            continue;
        }
        const double iteration = checkpoint[Quantity::Iteration];
        if (waitsForIterations && iteration == previousIteration + 1) {
            series.x.push_back(checkpoint[x]);
            series.y.push_back(series.y.back());
        } else if (lastsAnIteration && c > 0 && iteration == run.trace[c - 1][Quantity::Iteration] + 1) {
            series.x.push_back(run.trace[c - 1][x]);
            series.y.push_back(value);
        }
        series.x.push_back(checkpoint[x]);
        series.y.push_back(value);
        previousIteration = iteration;
    }
    return series;
}

Series reportedSeriesOf(const RunResult& run, Quantity x, std::string_view name) {
    Series series{.ended = run.complete()};
    for (const Checkpoint& checkpoint : run.trace) {
        if (const double value = checkpoint.reportedAs(name); !std::isnan(value)) {
            series.x.push_back(checkpoint[x]);
            series.y.push_back(value);
        }
    }
    return series;
}

Series loggedSeriesOf(const RunResult& run, Quantity x, std::string_view metric) {
    const bool holds = namesBatchSize(metric);
    Series series;
    for (const Checkpoint& checkpoint : run.trace) {
        const double value = checkpoint.reportedAs(metric);
        if (std::isnan(value) || std::isnan(checkpoint[x])) {
            continue;
        }
        const double position = series.x.empty() ? checkpoint[x] : std::max(checkpoint[x], series.x.back());
        if (holds && !series.y.empty() && series.y.back() != value) {
            series.x.push_back(position);
            series.y.push_back(series.y.back());
        }
        series.x.push_back(position);
        series.y.push_back(value);
    }
    series.ended = !series.y.empty() && std::isinf(series.y.back());
    return series;
}

Series averaged(const Series& series, std::size_t window) {
    constexpr std::size_t pointsBeforeForEach = 10;
    Series means{.ended = series.ended};
    const std::size_t finite = series.y.size() - (!series.y.empty() && std::isinf(series.y.back()) ? 1 : 0);
    for (std::size_t first = 0; first < series.y.size();) {
        std::size_t count = std::clamp<std::size_t>(first / pointsBeforeForEach, 1, window);
        if (first + 2 * count > finite) {
            count = std::max<std::size_t>(finite - first,
                                          1); // A short rest would be noisy, so it joins the last window.
        }
        for (const auto& [values, into] : {std::pair(&series.x, &means.x), std::pair(&series.y, &means.y)}) {
            const std::span part = std::span(*values).subspan(first, count);
            into->push_back(std::reduce(part.begin(), part.end()) / real(count));
        }
        first += count;
    }
    return means;
}

Band bandOf(const std::vector<Series>& repeats, double share) {
    // Without jumps, the axis is that of the repeat that reaches furthest.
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
    const Vector axis = axisWithJumps(repeats).value_or(longest->x);
    Band band;
    Vector values;
    for (std::size_t i = 0; i < axis.size() && axis[i] <= end; ++i) {
        values.clear();
        for (const Series& series : repeats) {
            const double position = axis[i];
            const bool beforeJump = i + 1 < axis.size() && axis[i + 1] == position;
            const auto first = std::ranges::lower_bound(series.x, position);
            const bool jumpsToo = beforeJump && first != series.x.end() && *first == position;
            const double value =
                jumpsToo ? series.y[static_cast<std::size_t>(first - series.x.begin())] : series.at(position);
            if (!std::isnan(value)) {
                values.push_back(value);
            }
        }
        std::ranges::sort(values);
        band.x.push_back(axis[i]);
        band.median.push_back(quantile(values, 0.5));
        band.low.push_back(quantile(values, (1 - share) / 2));
        band.high.push_back(quantile(values, (1 + share) / 2));
    }
    return band;
}

} // namespace crescendo
