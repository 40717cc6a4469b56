#include "core/analysis/answer.h"

#include "core/analysis/batch_advice.h"
#include "core/analysis/narrator.h"
#include "core/support/text.h"

namespace crescendo {
namespace {

/// Why the runs are ranked by their final values although the goal is another; otherwise empty.
std::string whyNotGoodEnough(const Comparison& comparison) {
    switch (comparison.goodEnough.source) {
    case GoodEnough::Source::NoTestRows:
        return "Without test rows there is no telling when this model is good enough. ";
    case GoodEnough::Source::StartIsWithin:
        return "The starting point is already good enough, so these data are too few to learn from. ";
    default:
        return {};
    }
}

std::string onGuessedLabel(const DataSummary& data) {
    if (data.advice.otherLabels.empty()) {
        return {};
    }
    return " This assumes that you want to predict " + data.mentionOfLabel() + ".";
}

std::optional<Remedy> moreRepeats(const Plan& plan, std::size_t needed) {
    const std::size_t present = plan.repeats;
    if (needed <= present) {
        return std::nullopt;
    }
    return Remedy{"Run " + counted(needed - present, "more repeat"), {"repeats=" + std::to_string(needed)}};
}

} // namespace

std::string formatRatio(double ratio) {
    // Near 1, two digits would hide the difference.
    const double rounded = roundedTo(ratio, std::abs(ratio - 1) < 0.15 ? 3 : 2);
    return rounded >= 10 && rounded < 1e7 ? formatCount(static_cast<std::size_t>(rounded))
                                          : formatRounded(rounded, 3);
}

std::string withDigits(double value, int digits) {
    std::string text = formatRounded(value, digits);
    const std::size_t firstDigit = text.find_first_of("123456789");
    if (firstDigit == std::string::npos || text.find('e') != std::string::npos) {
        return text;
    }
    const auto missing =
        digits - std::ranges::count_if(text.substr(firstDigit), [](char c) { return c != '.'; });
    if (missing > 0) {
        text += (text.find('.') == std::string::npos ? "." : "") +
                std::string(static_cast<std::size_t>(missing), '0');
    }
    return text;
}

std::string formatPercent(double share) {
    return withDigits(100 * share, 3) + "%";
}

Answer answerOf(const Plan& plan, const CaseResults& results, const Comparison& comparison) {
    Answer answer{.cautions = cautionsOf(plan, results, comparison)};
    if (!results.finished() || comparison.ranking.empty()) {
        return answer;
    }
    const auto complete = static_cast<std::size_t>(std::ranges::count_if(
        comparison.ranking, [&](std::size_t index) { return results.curves[index].result->complete(); }));
    if (comparison.mayBeBest.empty() && results.logs) {
        answer.text = "Every group diverges in at least half of its runs.";
        return answer;
    }
    if (comparison.mayBeBest.empty()) {
        answer.text = complete == 0 ? "No run has finished."
                                    : "Every run diverges; lower the steps, or set them to tune.";
        return answer;
    }
    for (const std::size_t index : comparison.mayBeBest) {
        answer.best.push_back(results.curves[index].spec.label);
    }
    if (results.logs) {
        answer.text = answerOnLogs(Narrator(plan, results, comparison));
        return answer;
    }
    if (const std::optional<BatchAdvice> advice = batchAdviceOf(plan, results, comparison)) {
        answer.text = advice->text + onGuessedLabel(results.data);
        return answer;
    }
    const Narrator narrator(plan, results, comparison);
    // The target is unknown if the search for the optimum was stopped.
    const bool hasTarget = comparison.racesToGoodEnough() && !std::isnan(comparison.target);
    answer.text =
        hasTarget ? answerOnGoodEnough(narrator) : whyNotGoodEnough(comparison) + answerOnMinimum(narrator);
    if (complete < results.curves.size()) {
        answer.text +=
            " This leaves out " + counted(results.curves.size() - complete, "unfinished run") + ".";
    }
    answer.text += onGuessedLabel(results.data);
    if (saysLittle(results, comparison) || targetComesTooEarly(results, comparison)) {
        return answer; // A caution has the remedy.
    }
    if (hasTarget && !narrator.converges(narrator.leader())) {
        constexpr double largerBudget = 4;
        answer.settle = morePasses(plan, largerBudget);
    } else {
        answer.settle = moreRepeats(plan, narrator.repeatsNeeded());
    }
    return answer;
}

} // namespace crescendo
