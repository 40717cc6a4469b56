// The answer for training logs.
#include "core/analysis/narrator.h"
#include "core/experiment/log_settings.h"
#include "core/support/text.h"

#include <algorithm>

namespace crescendo {

namespace {

/// With as many digits as tell it from the other.
std::string loggedValueText(double value, double other) {
    constexpr int mostDigits = 8;
    int digits = 4;
    while (digits < mostDigits && value != other &&
           formatRounded(value, digits) == formatRounded(other, digits)) {
        ++digits;
    }
    return formatRounded(value, digits);
}

std::string onLoggedValues(const Narrator& race) {
    const LogSummary& logs = race.results().logs.value();
    const double position = race.comparison().judgedAt;
    const std::string where =
        std::isnan(position) ? ""
                             : (logs.takesBest ? " so far " : " ") + positionInWords(logs.axis, position);
    const double best = race.standing(race.leader()).finalValue.median;
    const std::optional<std::size_t> next = race.runnerUp();
    if (!next) {
        return "The " + logs.metric + " of " + race.label(race.leader()) + " is " + formatRounded(best) +
               where + ".";
    }
    const std::string lead = race.label(race.leader()) + " has the " +
                             (logs.higherIsBetter ? "highest " : "lowest ") + logs.metric + where + ": ";
    const double second = race.standing(*next).finalValue.median;
    if (std::isinf(second)) {
        return lead + formatRounded(best) + "; " + race.label(*next) + " diverges.";
    }
    return lead + loggedValueText(best, second) + ", against " + loggedValueText(second, best) + " for " +
           race.label(*next) + ".";
}

std::string onLuck(const Narrator& race) {
    const std::vector<std::size_t> ties = race.ties();
    if (ties.empty()) {
        return race.runnerUp() ? " That lead is larger than luck with the seeds would explain." : "";
    }
    const auto hasOneRun = [&](std::size_t index) { return race.repeatsOf(index) == 1; };
    if (hasOneRun(race.leader()) || std::ranges::all_of(ties, hasOneRun)) {
        return " With one run in a group, that could be luck; five runs of each can tell.";
    }
    if (race.runnerUp() != ties[0]) {
        return " That lead is larger than luck with the seeds would explain, but the runs of " +
               race.listed(ties) + ", further behind, vary too much for a verdict.";
    }
    const std::size_t needed = race.repeatsNeeded();
    return " The runs vary too much to tell it from " + race.listed(ties) +
           (needed > 0 ? "; " + std::to_string(needed) + " runs of each would probably decide " +
                             (ties.size() > 1 ? "the clearest case." : "it.")
                       : ".");
}

} // namespace

std::string answerOnLogs(const Narrator& narrator) {
    const LogSummary& logs = narrator.results().logs.value();
    const std::string means =
        logs.window > 1 ? " Single values are noisy, so each run counts with the mean of its last " +
                              formatCount(logs.window) + "."
                        : "";
    return onLoggedValues(narrator) + onLuck(narrator) + (logs.higherIsBetter ? " Higher" : " Lower") +
           " is taken to be better." + means;
}

} // namespace crescendo
