#include "core/results/log_choices.h"

#include "core/logs/log_names.h"
#include "core/results/logged_metric.h"
#include "core/support/text.h"

#include <algorithm>
#include <map>

namespace crescendo {

namespace {

std::map<std::string, std::size_t> runsWithEachMetric(const std::vector<LoggedRun>& runs) {
    std::map<std::string, std::size_t> counts;
    for (const LoggedRun& run : runs) {
        std::vector<std::string> names;
        addReportedNames(run.result.trace, names);
        for (const std::string& name : names) {
            ++counts[name];
        }
    }
    return counts;
}

std::string chosenMetric(const std::map<std::string, std::size_t>& counts,
                         const std::vector<std::string>& names, const std::string& wanted) {
    if (counts.contains(wanted)) {
        return wanted;
    }
    if (!wanted.empty()) {
        throw SettingError({"logs", -1, "metric"}, wanted,
                           "no run has logged this; the nearest is " + inQuotes(nearestWord(wanted, names)) +
                               ", of " + listedInWords(names, 12));
    }
    std::size_t most = 0;
    for (const auto& [name, count] : counts) {
        most = std::max(most, count);
    }
    return std::ranges::max(names, {}, [&](const std::string& name) {
        return std::tuple(2 * counts.at(name) > most, fitnessForRanking(name), counts.at(name),
                          -std::ssize(name));
    });
}

std::ptrdiff_t countOfKnown(const Vector& lengths) {
    return std::ranges::count_if(lengths, [](double length) { return !std::isnan(length); });
}

/// Runs were usually given the same budget in some unit, and that is the one to compare them in. Time is
/// taken only if there is nothing else.
Quantity chosenAxis(const std::vector<LoggedRun>& runs, const LogSummary& summary) {
    constexpr double nearShare = 0.1;
    return std::ranges::max(summary.axes, {}, [&](Quantity axis) {
        const Vector lengths = lengthsOf(runs, summary.metric, axis);
        const double usual = usualLength(lengths);
        const auto alike = std::ranges::count_if(
            lengths, [&](double length) { return std::abs(length - usual) <= nearShare * usual; });
        return axis == Quantity::Seconds ? -1 : alike;
    });
}

bool mostRise(const std::vector<LoggedRun>& runs, const LogSummary& summary) {
    int balance = 0;
    for (const LoggedRun& run : runs) {
        if (const Checkpoint* first = firstWith(run.result, summary.metric, summary.axis)) {
            const double change =
                lastWith(run.result, summary.metric, summary.axis)->reportedAs(summary.metric) -
                first->reportedAs(summary.metric);
            balance += change > 0 && change < infinity ? 1 : -1;
        }
    }
    return balance > 0;
}

double granularityOf(const std::vector<LoggedRun>& runs, const std::string& metric) {
    constexpr std::size_t mostOfRun = 2000;
    Vector values;
    for (const LoggedRun& run : runs) {
        const std::size_t enough = values.size() + mostOfRun;
        for (auto at = run.result.trace.rbegin(); at != run.result.trace.rend() && values.size() < enough;
             ++at) {
            if (const double value = at->reportedAs(metric); std::isfinite(value)) {
                values.push_back(value);
            }
        }
    }
    std::ranges::sort(values);
    double granularity = infinity;
    for (std::size_t i = 1; i < values.size(); ++i) {
        if (values[i] > values[i - 1]) {
            granularity = std::min(granularity, values[i] - values[i - 1]);
        }
    }
    return granularity < infinity ? granularity : 0;
}

/// The largest over the least work that the runs have done in a step, up to the usual length. NaN if that is
/// not known of two runs.
double spreadOfSteps(const std::vector<LoggedRun>& runs, const LogSummary& summary, Quantity work) {
    constexpr double fewestSteps = 5;
    const double usual = usualLength(lengthsOf(runs, summary.metric, Quantity::Iteration));
    Vector sizes;
    for (const LoggedRun& run : runs) {
        const auto known = std::find_if(
            run.result.trace.rbegin(), run.result.trace.rend(), [&](const Checkpoint& checkpoint) {
                return checkpoint[work] > 0 && checkpoint[Quantity::Iteration] <= usual;
            });
        if (known != run.result.trace.rend() && (*known)[Quantity::Iteration] >= fewestSteps) {
            sizes.push_back((*known)[work] / (*known)[Quantity::Iteration]);
        }
    }
    return sizes.size() < 2 ? notANumber : std::ranges::max(sizes) / std::ranges::min(sizes);
}

} // namespace

Vector lengthsOf(const std::vector<LoggedRun>& runs, const std::string& metric, Quantity axis) {
    Vector lengths;
    for (const LoggedRun& run : runs) {
        const Checkpoint* last = lastWith(run.result, metric, axis);
        lengths.push_back(last != nullptr ? (*last)[axis] : notANumber);
    }
    return lengths;
}

double usualLength(Vector lengths) {
    std::erase_if(lengths, [](double length) { return std::isnan(length); });
    std::ranges::sort(lengths);
    return lengths.empty() ? notANumber : lengths[lengths.size() / 2];
}

LogSummary summaryOfLogs(const std::vector<LoggedRun>& runs, const LogQuery& query) {
    const std::map<std::string, std::size_t> counts = runsWithEachMetric(runs);
    if (counts.empty()) {
        throw InputError(query.paths[0].string() +
                         ": the logs have no numbers beside their counts of steps and epochs");
    }
    LogSummary summary{.takesBest = query.takesBest};
    std::ranges::transform(counts, std::back_inserter(summary.metrics),
                           [](const auto& entry) { return entry.first; });
    summary.metric = chosenMetric(counts, summary.metrics, query.metric);

    std::ptrdiff_t mostKnown = 0;
    std::vector<std::string> words;
    for (const LogAxis& axis : logAxes) {
        mostKnown = std::max(mostKnown, countOfKnown(lengthsOf(runs, summary.metric, axis.quantity)));
    }
    for (const LogAxis& axis : logAxes) {
        if (countOfKnown(lengthsOf(runs, summary.metric, axis.quantity)) == mostKnown) {
            summary.axes.push_back(axis.quantity);
            words.emplace_back(axis.word);
        }
    }
    summary.axis = query.axis ? *query.axis : chosenAxis(runs, summary);
    if (countOfKnown(lengthsOf(runs, summary.metric, summary.axis)) == 0) {
        throw SettingError({"logs", -1, "against"}, logAxisOf(summary.axis).word,
                           "the logs have " + inQuotes(summary.metric) + " only against " +
                               listedInWords(words, words.size()));
    }
    summary.higherIsBetter =
        query.higherIsBetter.value_or(isHigherBetter(summary.metric).value_or(mostRise(runs, summary)));
    Vector windows;
    for (const LoggedRun& run : runs) {
        constexpr std::size_t mostJudgedSingly = 1000;
        windows.push_back(real(averagingWindow(run.result, summary.metric, mostJudgedSingly)));
    }
    summary.window = static_cast<std::size_t>(usualLength(windows));
    summary.granularity = granularityOf(runs, summary.metric) / real(summary.window);
    return summary;
}

std::optional<Caution> cautionOnDirection(const LogSummary& summary, const LogQuery& query) {
    if (query.higherIsBetter.has_value() || isHigherBetter(summary.metric).has_value()) {
        return std::nullopt;
    }
    const std::string other = summary.higherIsBetter ? "lower" : "higher";
    return Caution{"The name " + inQuotes(summary.metric) +
                       " does not say which way is better, so this goes by the way in which most runs move.",
                   Remedy{"Take " + other + " for better", {"logs.better=" + other}}};
}

std::optional<Caution> cautionOnBatchSizes(const std::vector<LoggedRun>& runs, const LogSummary& summary) {
    constexpr double unequal = 1.25;
    for (const Quantity work : {Quantity::Gradients, Quantity::Passes}) {
        const double spread =
            summary.axis == Quantity::Iteration ? spreadOfSteps(runs, summary, work) : notANumber;
        if (spread > unequal) {
            const std::string word = logAxisOf(work).word;
            Caution caution{
                "The batch sizes differ, so steps are not equal work: in an average step, one run sees " +
                formatRounded(spread, 3) + " times as many examples as another."};
            if (std::ranges::count(summary.axes, work) > 0) {
                caution.remedy = {"Compare at equal " + word, {"logs.against=" + word}};
            }
            return caution;
        }
    }
    return std::nullopt;
}

} // namespace crescendo
