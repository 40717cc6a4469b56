// The answer under the goal "minimum".
#include "core/analysis/answer.h"
#include "core/analysis/narrator.h"
#include "core/support/text.h"

namespace crescendo {
namespace {

std::string inBrackets(double low, double high, std::string (*format)(double)) {
    if (std::isnan(low) || format(low) == format(high)) {
        return {};
    }
    return " (" + format(low) + " to " + format(high) + ")";
}

std::string formatDifference(double difference) {
    return formatRounded(difference, 2);
}

std::string finishLineOf(const Narrator& race) {
    if (race.comparison().finishLine == Comparison::FinishLine::Tolerance) {
        return "the tolerance";
    }
    return race.results().reference().certified ? "the exact minimum" : "the best value seen";
}

std::string onOnlyRun(const Narrator& race) {
    const Standing& standing = race.standing(race.leader());
    if (race.converges(race.leader())) {
        return race.label(race.leader()) + " reaches " + finishLineOf(race) + " in " +
               race.costText(race.leader()) + ".";
    }
    return race.label(race.leader()) + " ends with " + race.valueText(standing.finalValue.median) + ".";
}

std::string onLeader(const Narrator& race) {
    const std::string leader = race.label(race.leader());
    if (race.converges(race.leader())) {
        return leader + " reaches " + finishLineOf(race) + " first, in " + race.costText(race.leader());
    }
    const Quantity quantity = race.comparison().quantity;
    if (needsTestRows(quantity)) {
        return leader + " does best on the test rows " + race.budgetText();
    }
    const bool isLoss = quantity == Quantity::Gap || quantity == Quantity::Objective;
    return leader + (isLoss ? " reaches the lowest loss " : " comes closest to the minimum ") +
           race.budgetText();
}

std::string onMargin(const Narrator& race, std::size_t rival) {
    const std::string name = race.label(rival);
    if (const std::size_t diverged = race.standing(rival).diverged; diverged > 0) {
        const std::size_t repeats = race.repeatsOf(rival);
        const std::string howOften = " in " + std::to_string(diverged) + " of " + counted(repeats, "repeat");
        return "; the next, " + name + ", diverges" + (repeats == 1 ? "" : howOften);
    }
    if (race.converges(race.leader()) && !race.converges(rival)) {
        return "; no other run gets there";
    }
    const Effect& effect = race.judgement(rival).verdict.effect;
    if (std::isnan(effect.estimate)) {
        return ", ahead of " + name;
    }
    if (race.judgement(rival).basis == Judgement::Basis::Work) {
        return "; " + name + " needs " + formatRatio(effect.estimate) + " times as many " +
               race.comparison().costUnit() + inBrackets(effect.low, effect.high, formatRatio);
    }
    const auto format = effect.isRatio ? formatRatio : formatDifference;
    return ", with " + race.noun() + " " + format(effect.estimate) +
           inBrackets(effect.low, effect.high, format) + (effect.isRatio ? " times" : "") +
           " lower than that of " + name;
}

std::string onSeconds(const Narrator& race) {
    const std::optional<Narrator::Timing> timing = race.timing();
    if (!timing) {
        return {};
    }
    const std::string target = race.noun() + " of " + formatRounded(race.comparison().target);
    if (timing->ofLeader == Verdict::Outcome::Better) {
        return " In seconds too, it is the quickest to " + target + ".";
    }
    if (timing->ofLeader == Verdict::Outcome::Worse) {
        return " In seconds, " + race.label(timing->rival) + " is " + formatRatio(timing->ratio) +
               " times as fast to " + target + ".";
    }
    return " " + race.label(timing->rival) + " is about as fast in seconds, to " + target + ".";
}

} // namespace

std::string answerOnMinimum(const Narrator& narrator) {
    if (saysLittle(narrator.results(), narrator.comparison()) && !narrator.converges(narrator.leader())) {
        const double share = std::max(shareClosed(narrator.results(), narrator.comparison()), 0.0);
        return "No run gets far " + narrator.budgetText() +
               ", so the ranking says little: " + narrator.label(narrator.leader()) +
               " leads, and no run closes more than " + formatRounded(100 * share, 2) + "% of the gap.";
    }
    const std::optional<std::size_t> next = narrator.runnerUp();
    if (!next) {
        return onOnlyRun(narrator);
    }
    if (narrator.repeats() == 1) {
        return onLeader(narrator) + onMargin(narrator, *next) + "." + narrator.onMoreRepeats();
    }
    if (narrator.ties().empty()) {
        return onLeader(narrator) + onMargin(narrator, *next) + "." + onSeconds(narrator);
    }
    return onLeader(narrator) + ", but ties with " + narrator.listed(narrator.ties()) + "." +
           narrator.onMoreRepeats() + onSeconds(narrator);
}

} // namespace crescendo
