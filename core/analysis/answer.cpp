#include "core/analysis/answer.h"

#include "core/analysis/run_values.h"
#include "core/experiment/budget.h"
#include "core/support/text.h"

namespace crescendo {
namespace {

constexpr std::size_t mostRivalsNamed = 3;

std::string inBrackets(double low, double high, std::string (*format)(double)) {
    return std::isnan(low) || format(low) == format(high) ? ""
                                                          : " (" + format(low) + " to " + format(high) + ")";
}

std::string formatDifference(double difference) {
    return formatRounded(difference, 2);
}

class Narrator {
public:
    Narrator(const Experiment& experiment, const CaseResults& results, const Comparison& comparison)
        : budget_(Budget::from(experiment.budget)),
          results_(results),
          comparison_(comparison),
          leader_(comparison.mayBeBest.front()),
          repeats_(standing(leader_).finalValues.size()) {}

    std::string text() const {
        if (const double share = shareClosed(results_, comparison_);
            share < leastTellingShare && !arrives(leader_)) {
            return "No run gets far " + budgetText() + ", so the ranking says little: " + label(leader_) +
                   " leads, and no run closes more than " + formatRounded(100 * std::max(share, 0.0), 2) +
                   "% of the gap.";
        }
        const std::optional<std::size_t> next = runnerUp();
        if (!next) {
            return arrives(leader_) ? label(leader_) + " reaches " + finishLine() + " in " +
                                          passesText(standing(leader_).arrival) + "."
                                    : label(leader_) + " ends with " +
                                          valueText(standing(leader_).finalValue.median) + ".";
        }
        if (repeats_ == 1) {
            return lead() + margin(*next) + ". One repeat cannot tell that from luck; five can.";
        }
        return (comparison_.mayBeBest.size() == 1 ? lead() + margin(*next) + "." : openCall()) + byTime();
    }

    /// Enough for the open call that is easiest to settle; 0 if there is none.
    std::size_t repeatsNeeded() const {
        const std::optional<std::size_t> rival = easiestRival();
        return rival ? judgement(*rival).verdict.repeatsNeeded : 0;
    }

private:
    const Standing& standing(std::size_t index) const { return comparison_.standings[index]; }
    const Judgement& judgement(std::size_t index) const { return *standing(index).againstLeader; }
    std::string label(std::size_t index) const { return results_.curves[index].fullLabel(); }
    bool arrives(std::size_t index) const {
        return standing(index).arrival < infinity && !needsTestRows(comparison_.quantity);
    }

    std::optional<std::size_t> runnerUp() const {
        const auto found = std::ranges::find_if(comparison_.ranking, [&](std::size_t index) {
            return standing(index).againstLeader.has_value();
        });
        return found == comparison_.ranking.end() ? std::nullopt : std::optional(*found);
    }

    std::optional<std::size_t> easiestRival() const {
        std::optional<std::size_t> easiest;
        for (const std::size_t rival : std::span(comparison_.mayBeBest).subspan(1)) {
            const std::size_t needed = judgement(rival).verdict.repeatsNeeded;
            if (needed > 0 && (!easiest || needed < judgement(*easiest).verdict.repeatsNeeded)) {
                easiest = rival;
            }
        }
        return easiest;
    }

    static std::string passesText(double passes) {
        return formatRounded(passes, 3) + (passes == 1 ? " pass" : " passes");
    }

    std::string budgetText() const {
        if (budget_.iterations + budget_.seconds == 0) {
            return "in " + passesText(budget_.passes);
        }
        if (budget_.passes + budget_.seconds == 0) {
            return "in " + counted(static_cast<std::size_t>(budget_.iterations), "iteration");
        }
        return budget_.passes + budget_.iterations == 0 ? "in " + formatRounded(budget_.seconds) + " s"
                                                        : "within the budget";
    }

    std::string finishLine() const {
        if (comparison_.finishLine == Comparison::FinishLine::Tolerance) {
            return "the tolerance";
        }
        return results_.reference().certified ? "round-off" : "the best value seen";
    }

    /// Such as "a gap".
    std::string noun() const {
        std::string name = infoOf(comparison_.quantity).key;
        std::ranges::replace(name, '_', ' ');
        return (comparison_.quantity == Quantity::Objective ? "an " : "a ") + name;
    }

    std::string valueText(double value) const {
        return noun() + " of " +
               (comparison_.resolution > 0 ? formatRounded(value, 2) : formatRounded(value, 5));
    }

    std::string lead() const {
        if (arrives(leader_)) {
            return label(leader_) + " reaches " + finishLine() + " first, in " +
                   passesText(standing(leader_).arrival);
        }
        return label(leader_) +
               (needsTestRows(comparison_.quantity) ? " does best on the test rows " : " gets furthest ") +
               budgetText();
    }

    std::string margin(std::size_t rival) const {
        const Effect& effect = judgement(rival).verdict.effect;
        if (const std::size_t diverged = standing(rival).diverged; diverged > 0) {
            return "; the next, " + label(rival) + ", diverges" +
                   (repeats_ == 1 ? ""
                                  : " in " + std::to_string(diverged) + " of " + counted(repeats_, "repeat"));
        }
        if (arrives(leader_) && !arrives(rival)) {
            return "; no other run gets there";
        }
        if (std::isnan(effect.estimate)) {
            return ", ahead of " + label(rival);
        }
        if (judgement(rival).basis == Judgement::Basis::Work) {
            return "; " + label(rival) + " needs " + formatRatio(effect.estimate) + " times as many" +
                   inBrackets(effect.low, effect.high, formatRatio);
        }
        const auto format = effect.isRatio ? formatRatio : formatDifference;
        return ", with " + noun() + " " + format(effect.estimate) + (effect.isRatio ? " times" : "") +
               " lower than " + label(rival) + "'s" + inBrackets(effect.low, effect.high, format);
    }

    std::string openCall() const {
        std::vector<std::string> rivals;
        for (const std::size_t rival : std::span(comparison_.mayBeBest).subspan(1)) {
            rivals.push_back(label(rival));
        }
        const std::string call = lead() + ", but " + counted(repeats_, "repeat") + " cannot tell it from " +
                                 listedInWords(rivals, mostRivalsNamed);
        const std::optional<std::size_t> easiest = easiestRival();
        if (!easiest) {
            return call + "; they are as good as equal.";
        }
        return call + "; about " + std::to_string(repeatsNeeded()) + " would settle " +
               (rivals.size() == 1 ? "it." : "it for " + label(*easiest) + ".");
    }

    Vector secondsOf(std::size_t index) const {
        const Reference reference = results_.reference();
        return overRepeats(*results_.curves[index].result, [&](const RunResult& run) {
            return costToTarget(run, reference, comparison_.quantity, comparison_.target, Quantity::Seconds);
        });
    }

    /// The leader against the quickest other run, on the way to the target. Runs that shared a clock have no
    /// time of their own.
    std::string byTime() const {
        const auto seconds = [&](std::size_t index) { return standing(index).secondsToTarget.median; };
        const auto isTimed = [&](std::size_t index) {
            const CurveResult& result = *results_.curves[index].result;
            return result.complete() && result.repeats[0].sideBySide == 1 && seconds(index) > 0 &&
                   seconds(index) < infinity;
        };
        std::vector<std::size_t> others = comparison_.ranking;
        std::erase_if(others, [&](std::size_t index) { return index == leader_ || !isTimed(index); });
        if (others.empty() || !isTimed(leader_)) {
            return {};
        }
        const std::size_t quickest = std::ranges::min(others, {}, seconds);
        constexpr double tick = 1e-9;
        const Verdict verdict = PairedTest(secondsOf(leader_), secondsOf(quickest),
                                           {.floor = tick, .drift = std::log(timingDrift)})
                                    .verdict(real(others.size()));
        const std::string target = noun() + " of " + formatRounded(comparison_.target);
        if (verdict.isOpen()) {
            return " By time to " + target + ", it cannot be told from " + label(quickest) + ".";
        }
        if (verdict.outcome == Verdict::Outcome::Better) {
            return " It is also the quickest to " + target + ".";
        }
        return " By time, " + label(quickest) + " reaches " + target + " " +
               formatRatio(seconds(leader_) / seconds(quickest)) + " times sooner.";
    }

    Budget budget_;
    const CaseResults& results_;
    const Comparison& comparison_;
    std::size_t leader_;
    std::size_t repeats_;
};

} // namespace

std::string formatRatio(double ratio) {
    // Near 1, two digits would hide the difference.
    const double rounded = roundedTo(ratio, std::abs(ratio - 1) < 0.15 ? 3 : 2);
    return rounded >= 10 && rounded < 1e7 ? formatCount(static_cast<std::size_t>(rounded))
                                          : formatRounded(rounded, 3);
}

Answer answerOf(const Experiment& experiment, const CaseResults& results, const Comparison& comparison) {
    Answer answer{.cautions = cautionsOf(experiment, results, comparison)};
    if (!results.finished() || comparison.ranking.empty()) {
        return answer;
    }
    const auto complete = static_cast<std::size_t>(std::ranges::count_if(
        comparison.ranking, [&](std::size_t index) { return results.curves[index].result->complete(); }));
    if (comparison.mayBeBest.empty()) {
        answer.text = complete == 0 ? "No run has finished."
                                    : "Every run diverges; lower the steps, or set them to tune.";
        return answer;
    }
    for (const std::size_t index : comparison.mayBeBest) {
        answer.best.push_back(results.curves[index].spec.label);
    }
    const Narrator narrator(experiment, results, comparison);
    answer.text = narrator.text();
    if (complete < results.curves.size()) {
        answer.text +=
            " This leaves out " + counted(results.curves.size() - complete, "unfinished run") + ".";
    }
    const bool isTelling = !(shareClosed(results, comparison) < leastTellingShare);
    if (const std::size_t needed = narrator.repeatsNeeded(); needed > 0 && isTelling) {
        const std::size_t more = needed - experiment.generalOptions().size("repeats");
        answer.settle = Remedy{"Run " + counted(more, "more repeat"), {"repeats=" + std::to_string(needed)}};
    }
    return answer;
}

} // namespace crescendo
