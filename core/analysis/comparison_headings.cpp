#include "core/analysis/comparison_headings.h"

#include "core/experiment/log_settings.h"
#include "core/support/text.h"

namespace crescendo {
namespace {

using Column = ComparisonTable::Column;
using Heading = ComparisonTable::Heading;
using Headings = std::vector<Heading>;

std::string finalTitleOf(const CaseResults& results, Quantity quantity) {
    std::string name = infoOf(quantity).key;
    std::ranges::replace(name, '_', ' ');
    const bool isToBestSeen = quantity == Quantity::Gap && results.reference().isSetByRun;
    return "Final " + name + (isToBestSeen ? " to the best seen" : "");
}

Headings headingsForMinimum(const CaseResults& results, const Comparison& comparison) {
    const std::string target = std::isnan(comparison.target) ? "target" : formatRounded(comparison.target);
    return {
        {Column::Run, "Run", "", false},
        {Column::State, "State", "What the run is doing, or why it stopped.", false},
        {Column::Step, "Step", "Before any decay."},
        {Column::Final, finalTitleOf(results, comparison.quantity),
         infoOf(comparison.quantity).help + " This is the median over the repeats, with its interval."},
        {Column::Verdict, "Verdict", "Against the baseline, or else the leading run, paired by seed.", false},
        {Column::Effect, comparison.baselineIsNamed ? "Against baseline" : "Against leader",
         "The ratio or difference of the median final values, or the ratio of the work, with the interval "
         "that "
         "goes with the verdict."},
        {Column::RepeatsNeeded, "Repeats to decide",
         "About how many repeats in all would decide a tie, if the difference is as it seems.", true, true,
         "Repeats to settle"},
        {Column::PassesToTarget, "Passes to " + target,
         infoOf(Quantity::Passes).help + " This is at the first checkpoint that reaches the target."},
        {Column::SecondsToTarget, "Seconds to " + target, "At the first checkpoint that reaches the target."},
        {Column::TestLoss, "Test loss", "At the end."},
        {Column::TestError, "Test error", "The share of the test rows that is misclassified at the end."},
        {Column::Passes, "Passes",
         "The work of the last iterate within the budget, which is the one that is judged.", true, true},
        {Column::Seconds, "Seconds", "The solver's own time.", true, true},
        {Column::Memory, "Memory", "What the table of gradients takes.", true, true, "Memory (bytes)"}};
}

Headings headingsForLogs(const LogSummary& logs, const Comparison& comparison) {
    const bool areCurves = !std::isnan(comparison.judgedAt);
    const std::string rival = comparison.baselineIsNamed ? "the baseline" : "the best";
    Headings headings{
        {Column::Run, "Group", "", false},
        {Column::LoggedRuns, "Runs", "How many runs are judged."},
        {Column::Final,
         (logs.takesBest ? "Best " : "") + logs.metric +
             (areCurves ? " " + positionInWords(logs.axis, comparison.judgedAt) : ""),
         "The median over the runs, at the last point that all of them share."},
        {Column::Verdict, "Against " + rival,
         "Whether the difference is larger than luck with the seeds would explain.", false, false, "Verdict"},
        {Column::Effect, "Difference", "Of the medians, from that of " + rival + "."},
        {Column::RepeatsNeeded, "Runs to decide",
         "About how many runs of each group would decide a tie, if the difference is as it seems.", true,
         true}};
    if (areCurves && !std::isnan(comparison.target)) {
        headings.push_back(
            {Column::PositionOfTarget,
             logAxisOf(logs.axis).title + (" to " + formatRounded(comparison.target)),
             "Where the metric becomes as good as that, and stays so for half as long again."});
    }
    return headings;
}

Heading& headingOf(Headings& headings, Column column) {
    return *std::ranges::find(headings, column, &Heading::column);
}

/// Adds what a race to a target measures, and puts the columns in its order.
void extendForGoodEnough(Headings& headings) {
    const std::string where = "where the run becomes good enough or, if it never does, at the end.";
    headings.push_back({Column::UpdatesToTarget, "Updates", "The iterations until the model is good enough.",
                        true, true, "Updates to target"});
    headings.push_back({Column::TestErrorAtTarget, "Test error",
                        "The share of the test rows that is misclassified " + where, true, true,
                        "Test error at target"});
    headings.push_back({Column::TestLossAtTarget, "Test loss", "The mean loss on the test rows " + where,
                        true, true, "Test loss at target"});
    using enum ComparisonTable::Column;
    constexpr std::array first{
        Run,     State,          PassesToTarget, UpdatesToTarget, TestErrorAtTarget, TestLossAtTarget,
        Verdict, SecondsToTarget};
    std::ranges::stable_sort(
        headings, {}, [&](const Heading& heading) { return std::ranges::find(first, heading.column); });
}

/// Passes, updates, the test result and the verdict lead, and all else is a detail.
void leadWithWork(Headings& headings, const CaseResults& results, const Comparison& comparison) {
    const auto retitle = [&](Column column, std::string title) {
        Heading& heading = headingOf(headings, column);
        heading.key = std::exchange(heading.title, std::move(title));
    };
    retitle(Column::PassesToTarget, "Passes needed");
    retitle(Column::SecondsToTarget, "Seconds needed");
    retitle(Column::Verdict, comparison.baselineIsNamed ? "Against the baseline" : "Against the best");
    retitle(Column::Effect, "Ratio");
    retitle(Column::TestLoss, "Final test loss");
    retitle(Column::TestError, "Final test error");
    retitle(Column::Passes, "Passes in all");
    retitle(Column::Seconds, "Seconds in all");
    headingOf(headings, Column::PassesToTarget).help =
        "The work until the model is good enough, and stays so. " + infoOf(Quantity::Passes).help;

    std::vector leading{Column::Run, Column::PassesToTarget, Column::UpdatesToTarget, Column::Verdict,
                        results.definition.classifies ? Column::TestErrorAtTarget : Column::TestLossAtTarget};
    const auto converges = [](const Standing& standing) { return standing.passesToConverge < infinity; };
    if (results.finished() && std::ranges::none_of(comparison.standings, converges)) {
        leading.push_back(Column::Final); // The ranking then goes by it.
    }
    const auto isComplete = [](const Curve& curve) { return curve.result && curve.result->complete(); };
    const auto diverges = [](const Standing& standing) { return standing.diverged > 0; };
    if (!std::ranges::all_of(results.curves, isComplete) ||
        std::ranges::any_of(comparison.standings, diverges)) {
        leading.push_back(Column::State);
    }
    for (Heading& heading : headings) {
        heading.isDetail = std::ranges::count(leading, heading.column) == 0;
    }
}

bool isSuperfluous(Column column, const CaseResults& results, const Comparison& comparison) {
    const bool isError = column == Column::TestError || column == Column::TestErrorAtTarget;
    const bool isLoss = column == Column::TestLoss || column == Column::TestLossAtTarget;
    const bool repeatsFinal = (column == Column::TestError && comparison.quantity == Quantity::TestError) ||
                              (column == Column::TestLoss && comparison.quantity == Quantity::TestLoss);
    return repeatsFinal || (isError && !results.definition.classifies) ||
           ((isError || isLoss) && results.definition.testRows == 0);
}

} // namespace

Headings headingsOf(const CaseResults& results, const Comparison& comparison) {
    if (results.logs) {
        return headingsForLogs(*results.logs, comparison);
    }
    Headings headings = headingsForMinimum(results, comparison);
    if (comparison.goal == Goal::GoodEnough) {
        extendForGoodEnough(headings);
    }
    if (comparison.racesToGoodEnough()) {
        leadWithWork(headings, results, comparison);
    }
    std::erase_if(headings,
                  [&](const Heading& heading) { return isSuperfluous(heading.column, results, comparison); });
    return headings;
}

} // namespace crescendo
