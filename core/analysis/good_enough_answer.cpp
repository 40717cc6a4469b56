// The answer under the goal "good enough".
#include "core/analysis/answer.h"
#include "core/analysis/narrator.h"
#include "core/support/text.h"

namespace crescendo {
namespace {

using Source = GoodEnough::Source;

/// The checkpoints resolve no more.
constexpr int digitsOfPasses = 2;

/// How good a model is on the test rows: by its error if it classifies, and otherwise by its loss.
struct TestResult {
    double loss = notANumber;
    double error = notANumber;

    bool classifies() const { return !std::isnan(error); }
    double value() const { return classifies() ? error : loss; }
    std::string number() const { return classifies() ? formatPercent(error) : formatRounded(loss, 4); }
    std::string text() const { return (classifies() ? "a test error of " : "a test loss of ") + number(); }
};

/// Whether the two differ by less than the standard error of a mean over the test rows.
bool areWithinNoise(const TestResult& a, const TestResult& b, const Narrator& race) {
    const double errorNoise = noiseOfTestError(std::max(a.error, b.error), race.results());
    return std::abs(a.loss - b.loss) <= race.comparison().goodEnough.testLossNoise &&
           !(std::abs(a.error - b.error) > errorNoise);
}

/// The rest of the first sentence.
std::string onTestResult(const Narrator& race) {
    const Standing& leader = race.standing(race.leader());
    const TestResult atTarget{leader.testLossAtTarget, leader.testErrorAtTarget};
    const Comparison& comparison = race.comparison();
    const std::shared_ptr<const Optimum>& optimum = race.results().optimum;
    if (std::isnan(atTarget.loss)) {
        return ".";
    }
    if (comparison.goodEnough.source == Source::BestTestLoss) {
        return ", with " + atTarget.text() +
               ". No run gets a test loss that is lower by more than the noise of the test rows.";
    }
    if (!optimum || !optimum->certified() || optimum->detail < Optimum::Detail::Accuracy) {
        return ", with " + atTarget.text() + ".";
    }
    const TestResult exact{optimum->testLoss, optimum->testError};
    const bool targetIsBelowNoise =
        comparison.quantity != Quantity::Gap || comparison.target <= comparison.goodEnough.testLossNoise;
    if (targetIsBelowNoise && areWithinNoise(atTarget, exact, race)) {
        if (atTarget.number() == exact.number()) {
            return ", with " + atTarget.text() + ", the same as the exact minimum's.";
        }
        return ", with " + atTarget.text() + ". The exact minimum has " + exact.number() +
               ", a difference within the noise of the test rows.";
    }
    const TestResult atEnd{leader.testLoss, leader.testError};
    const bool longerHelps = exact.value() < atTarget.value() && !areWithinNoise(atTarget, exact, race);
    return ", with " + atTarget.text() + ". After " + passesText(leader.passes, digitsOfPasses) + " it has " +
           atEnd.number() + " and the exact minimum has " + exact.number() +
           (longerHelps ? ", so training longer can still help." : ".");
}

std::string onTargetThatComesTooEarly(const Narrator& race) {
    const Standing& leader = race.standing(race.leader());
    const Optimum& optimum = *race.results().optimum;
    return race.label(race.leader()) + " is the first within the statistical error, after " +
           passesText(leader.passesToConverge, digitsOfPasses) + ", but do not stop there: it then has " +
           TestResult{leader.testLossAtTarget, leader.testErrorAtTarget}.text() + ". After " +
           passesText(leader.passes, digitsOfPasses) + " it has " +
           TestResult{leader.testLoss, leader.testError}.number() + ", and the exact minimum has " +
           TestResult{optimum.testLoss, optimum.testError}.number() + ".";
}

std::string onShortfall(const Narrator& race) {
    const double value = race.standing(race.leader()).finalValue.median;
    const double target = race.comparison().target;
    if (race.comparison().quantity != Quantity::Gap) {
        return ", with " + race.valueText(value) + ", and must stay below " + formatRounded(target, 5) + ".";
    }
    return ": its training loss is " + formatRounded(value, 2) + " above the minimum, and must stay within " +
           formatRounded(target, 2) + ".";
}

/// Fewer updates, each on more rows, are what parallel hardware wants.
std::string onFewerUpdates(const Narrator& race, const std::vector<std::size_t>& ties) {
    constexpr double notableRatio = 3;
    const auto updates = [&](std::size_t index) {
        return std::fmin(race.standing(index).iterationsToTarget.median, infinity);
    };
    const std::size_t thriftiest = std::ranges::min(ties, {}, updates);
    const double ratio = race.standing(race.leader()).iterationsToTarget.median / updates(thriftiest);
    if (!(ratio >= notableRatio)) {
        return {};
    }
    return ", " + (ties.size() > 1 ? race.label(thriftiest) + " " : "") + "in " + formatRatio(ratio) +
           " times fewer updates";
}

std::string onRivals(const Narrator& race) {
    const std::optional<std::size_t> next = race.runnerUp();
    if (!next) {
        return {};
    }
    const std::vector<std::size_t> ties = race.ties();
    if (!ties.empty() && race.repeats() > 1) {
        return " " + race.listed(ties) + (ties.size() == 1 ? " ties" : " tie") + " with it" +
               onFewerUpdates(race, ties) + "." + race.onMoreRepeats();
    }
    if (!race.converges(*next)) {
        return " No other run is good enough " + race.budgetText() + "." + race.onMoreRepeats();
    }
    const double ratio = race.standing(*next).cost / race.standing(race.leader()).cost;
    return " The next, " + race.label(*next) + ", needs " + formatRatio(ratio) + " times as many " +
           race.comparison().costUnit() + "." + race.onMoreRepeats();
}

std::string onQuickerRival(const Narrator& race) {
    const std::optional<Narrator::Timing> timing = race.timing();
    if (!timing || timing->ofLeader != Verdict::Outcome::Worse) {
        return {};
    }
    return " In seconds, " + race.label(timing->rival) + " is " + formatRatio(timing->ratio) +
           " times as fast.";
}

} // namespace

std::string answerOnGoodEnough(const Narrator& narrator) {
    const std::string leader = narrator.label(narrator.leader());
    if (!narrator.converges(narrator.leader())) {
        return "No run is good enough " + narrator.budgetText() + ". " + leader + " comes closest" +
               onShortfall(narrator);
    }
    if (targetComesTooEarly(narrator.results(), narrator.comparison())) {
        return onTargetThatComesTooEarly(narrator);
    }
    const std::string subject =
        narrator.runnerUp() ? "Use " + leader + ": its model" : "The model of " + leader;
    return subject + " is good enough after " + narrator.costText(narrator.leader(), digitsOfPasses) +
           onTestResult(narrator) + onRivals(narrator) + onQuickerRival(narrator);
}

} // namespace crescendo
