#include "core/analysis/log_comparison.h"

#include "core/analysis/run_values.h"
#include "core/analysis/series.h"
#include "core/experiment/log_settings.h"
#include "core/results/logged_metric.h"
#include "core/support/text.h"

#include <algorithm>
#include <functional>
#include <utility>

namespace crescendo {

namespace {

double signOf(const LogSummary& logs) {
    return logs.higherIsBetter ? -1 : 1;
}

/// A round number that the middle group just reaches, with the sign of the standings.
double targetOfLogs(const Comparison& comparison) {
    Vector finals;
    for (const std::size_t index : comparison.ranking) {
        finals.push_back(comparison.standings[index].finalValue.median);
    }
    std::erase(finals, infinity);
    if (finals.empty() || std::isnan(comparison.judgedAt)) {
        return notANumber;
    }
    constexpr double lastDigit = 5e-4; // Makes the rounding go up.
    const double middle = finals[finals.size() / 2];
    return roundedTo(middle + lastDigit * std::abs(middle), 4);
}

/// Where the run comes within the target and then stays there, by the rule of `holdingFactor`.
double positionOfTarget(const RunResult& run, const LogSummary& logs, double target, double end) {
    const Series series = averaged(loggedSeriesOf(run, logs.axis, logs.metric), logs.window);
    double entry = infinity;
    for (std::size_t i = 0; i < series.x.size() && series.x[i] <= std::min(end, holdingFactor * entry); ++i) {
        const bool isWithin = std::isfinite(series.y[i]) && signOf(logs) * series.y[i] <= target;
        entry = isWithin ? std::min(entry, series.x[i]) : infinity;
    }
    return entry;
}

struct BestValue {
    double value = infinity; ///< With the sign of the standings, as is the next.
    double first = infinity;
    double position = notANumber;
};

BestValue bestValueOf(const RunResult& run, const LogSummary& logs, double end) {
    const Series series = averaged(loggedSeriesOf(run, logs.axis, logs.metric), logs.window);
    BestValue best{.first = signOf(logs) * series.y.at(0)};
    for (std::size_t i = 0; i < series.x.size() && (i == 0 || series.x[i] <= end); ++i) {
        if (std::isfinite(series.y[i]) && signOf(logs) * series.y[i] < best.value) {
            best.value = signOf(logs) * series.y[i];
            best.position = series.x[i];
        }
    }
    return best;
}

/// Where half of the runs are there, the median is the last of those.
Interval medianPosition(Vector positions) {
    std::ranges::sort(positions);
    Interval interval = medianInterval(positions);
    if (interval.median == infinity) {
        interval.median = positions[(positions.size() - 1) / 2];
    }
    return interval;
}

/// The leader by the last value may not be the one that early stopping would choose.
std::optional<Caution> onOverfitting(const CaseResults& results, const Comparison& comparison) {
    constexpr double earlyShare = 0.8;
    constexpr double shareOfGainLost = 0.1;
    const LogSummary& logs = results.logs.value();
    if (logs.takesBest || comparison.ranking.size() < 2) {
        return std::nullopt;
    }
    const auto medianOf = [&](std::size_t index, double BestValue::* part) {
        return median(overRepeats(*results.curves[index].result, [&](const RunResult& run) {
            return bestValueOf(run, logs, comparison.judgedAt).*part;
        }));
    };
    const std::size_t index = std::ranges::min(
        comparison.ranking, {}, [&](std::size_t other) { return medianOf(other, &BestValue::value); });
    if (index == comparison.ranking[0]) {
        return std::nullopt;
    }
    const double best = medianOf(index, &BestValue::value);
    const double position = medianOf(index, &BestValue::position);
    const double lost = signOf(logs) * comparison.standings[index].finalValue.median - best;
    if (!(position < earlyShare * comparison.judgedAt &&
          lost > shareOfGainLost * (medianOf(index, &BestValue::first) - best))) {
        return std::nullopt;
    }
    return Caution{
        results.curves[index].spec.label + " reaches " + formatRounded(signOf(logs) * best) + " " +
            positionInWords(logs.axis, position) +
            ", better than any other group, and then gets worse. With early stopping it would lead.",
        Remedy{"Rank by the best value", {"logs.value=best"}}};
}

/// A group that is judged well before its end may not have decayed its step yet.
std::optional<Caution> onLongerGroups(const CaseResults& results, const Comparison& comparison) {
    constexpr double muchLonger = 1.25;
    const LogSummary& logs = results.logs.value();
    std::vector<std::string> labels;
    double longest = 0;
    for (const std::size_t index : comparison.ranking) {
        const double end = median(overRepeats(*results.curves[index].result, [&](const RunResult& run) {
            return (*lastWith(run, logs.metric, logs.axis))[logs.axis];
        }));
        if (end > muchLonger * comparison.judgedAt) {
            labels.push_back(results.curves[index].spec.label);
            longest = std::max(longest, end);
        }
    }
    if (labels.empty()) {
        return std::nullopt;
    }
    return Caution{"The comparison stops where the shortest run does, so it leaves out the later part of " +
                   listedInWords(labels, 3) + ", whose runs end " + positionInWords(logs.axis, longest) +
                   "."};
}

void negate(double& middle, double& low, double& high) {
    middle = -middle;
    low = -std::exchange(high, -low);
}

void restoreSigns(Standing& standing) {
    std::ranges::transform(standing.finalValues, standing.finalValues.begin(), std::negate());
    negate(standing.finalValue.median, standing.finalValue.low, standing.finalValue.high);
    for (std::optional<Judgement>* judgement : {&standing.againstBaseline, &standing.againstLeader}) {
        if (*judgement) {
            Effect& effect = (*judgement)->verdict.effect;
            negate(effect.estimate, effect.low, effect.high);
        }
    }
}

} // namespace

Standing standingOfLogs(const CurveResult& result, const LogSummary& logs, double position) {
    Standing standing;
    for (const RunResult& run : result.repeats) {
        const double value = logs.takesBest ? bestValueOf(run, logs, position).value
                                            : signOf(logs) * loggedValueAt(run, logs, position);
        standing.finalValues.push_back(std::isinf(value) ? infinity : value);
    }
    standing.finalValue = medianInterval(standing.finalValues);
    standing.diverged = static_cast<std::size_t>(std::ranges::count(standing.finalValues, infinity));
    return standing;
}

bool shareSeeds(const CurveResult& a, const CurveResult& b) {
    return std::ranges::equal(a.repeats, b.repeats, {}, &RunResult::seed, &RunResult::seed) &&
           std::ranges::count(a.repeats, "", &RunResult::seed) == 0 &&
           std::ranges::adjacent_find(a.repeats, {}, &RunResult::seed) == a.repeats.end();
}

std::vector<Caution> cautionsOnLogs(const CaseResults& results, const Comparison& comparison) {
    std::vector<Caution> cautions;
    for (const auto& caution : {onLongerGroups(results, comparison), onOverfitting(results, comparison)}) {
        if (caution) {
            cautions.push_back(*caution);
        }
    }
    return cautions;
}

void concludeOnLogs(Comparison& comparison, const CaseResults& results, std::optional<double> target) {
    const LogSummary& logs = results.logs.value();
    const double level = target ? signOf(logs) * *target : targetOfLogs(comparison);
    comparison.target = signOf(logs) * level;
    for (const std::size_t index : comparison.ranking) {
        Standing& standing = comparison.standings[index];
        Vector positions;
        for (const RunResult& run : results.curves[index].result->repeats) {
            positions.push_back(positionOfTarget(run, logs, level, comparison.judgedAt));
        }
        standing.positionOfTarget = std::isnan(level) ? Interval() : medianPosition(positions);
        if (logs.higherIsBetter) {
            restoreSigns(standing);
        }
    }
}

} // namespace crescendo
