#include "core/analysis/comparison_table.h"

#include "core/analysis/across.h"
#include "core/analysis/answer.h"
#include "core/analysis/comparison_headings.h"
#include "core/analysis/log_comparison.h"
#include "core/results/logged_metric.h"
#include "core/support/text.h"

#include <map>

namespace crescendo {
namespace {

using Cell = ComparisonTable::Cell;
using Column = ComparisonTable::Column;

std::string numberText(double value, int digits, const char* infinite) {
    if (!std::isfinite(value)) {
        return std::isnan(value) ? "" : infinite;
    }
    return formatRounded(value, digits);
}

Cell numberCell(double value, int digits) {
    return {.text = numberText(value, digits, "∞"), .value = value};
}

Cell intervalCell(const Interval& interval, int digits, const char* infinite, double floor = -infinity) {
    const auto text = [&](double value) {
        if (value < floor) {
            return "< " + formatScientific(floor, 1);
        }
        return floor > 0 && std::isfinite(value) ? formatScientific(value, digits)
                                                 : numberText(value, digits, infinite);
    };
    Cell cell{
        .text = text(interval.median), .value = interval.median, .low = interval.low, .high = interval.high};
    if (text(interval.low) != text(interval.high)) {
        cell.range = text(interval.low) + " to " + text(interval.high);
    }
    return cell;
}

Cell stateCell(const Curve& curve) {
    if (!curve.result) {
        return {.text = curve.stale ? "stale" : "not run"};
    }
    const CurveResult& result = *curve.result;
    if (result.failure) {
        return {.text = result.state == RunState::Refused ? "refused" : "failed",
                .note = messageOf(result.failure),
                .isFault = true};
    }
    Cell cell{.note = joined(result.warnings, " ")};
    if (!result.hasEnded()) {
        constexpr std::array words{"waiting", "tuning", "running"};
        cell.text = words.at(static_cast<std::size_t>(result.state));
        return cell;
    }
    if (curve.isImported()) {
        cell.text = counted(result.repeats.size(), "imported repeat");
        return cell;
    }
    std::map<StopReason, std::size_t> counts;
    for (const RunResult& run : result.repeats) {
        ++counts[run.stop.value_or(StopReason::Cancelled)];
    }
    std::vector<std::string> keys;
    std::vector<std::string> words;
    for (const auto& [reason, count] : counts) {
        constexpr std::array plainWords{"finished",        "converged", "diverged",
                                        "ran out of data", "stalled",   "cancelled"};
        const std::string number = counts.size() > 1 ? std::to_string(count) + " " : "";
        keys.push_back(number + std::string(stopReasonName(reason)));
        words.push_back(number + plainWords.at(static_cast<std::size_t>(reason)));
    }
    cell.key = joined(keys);
    cell.text = joined(words);
    cell.isFault = counts.contains(StopReason::Diverged);
    if (cell.isFault && result.repeats.size() > 1) {
        cell.text = "diverged in " + std::to_string(counts[StopReason::Diverged]) + " of " +
                    std::to_string(result.repeats.size());
    }
    return cell;
}

Cell stepCell(const Curve& curve) {
    Cell cell = numberCell(curve.result ? curve.result->step : notANumber, 3);
    if (curve.result && curve.result->tuning) {
        const Tuning& tuning = *curve.result->tuning;
        cell.text += tuning.goesBy == TuningValue::TestLoss ? " (on test)" : "";
        const std::string finalValue = nameOfTuningValue(tuning.goesBy);
        const std::string cost = tuning.byIterations ? "updates" : "passes";
        cell.note = "The best of " + counted(tuning.trials.size(), "candidate") + " by " +
                    (tuning.forTarget ? cost + " to the target" : finalValue) + " on " +
                    counted(tuning.seeds, "other seed") + ", which took " + formatRounded(tuning.seconds, 2) +
                    (tuning.reused ? " s in an earlier run." : " s.");
    }
    return cell;
}

Cell markedAsTime(Cell cell, const Curve& curve, const CaseResults& results) {
    if (results.timesPython(curve) && std::isfinite(cell.value)) {
        cell.text += "†";
        cell.note += (cell.note.empty() ? "" : " ") + std::string("Includes Python.");
    }
    if (curve.result && curve.result->reusesTimes() && std::isfinite(cell.value)) {
        cell.text += "*";
        cell.reused = true;
        cell.note += (cell.note.empty() ? "" : " ") + std::string("Stored from an earlier run.");
    }
    return cell;
}

std::string verdictText(const Standing& standing, const Judgement& judgement, const Comparison& comparison) {
    const Verdict& verdict = judgement.verdict;
    const bool isByCost = comparison.racesToGoodEnough() && judgement.basis == Judgement::Basis::Work;
    if (isByCost && standing.passesToConverge == infinity) {
        return "not reached in the budget";
    }
    if (verdict.isOpen()) {
        const bool isNear = comparison.baselineIsNamed || comparison.isNearLeader(standing);
        return verdict.repeats > 1 && isNear ? "tie" : "too few repeats to tell";
    }
    if (!isByCost) {
        return verdict.text();
    }
    const std::string word = verdict.outcome == Verdict::Outcome::Better ? "faster" : "slower";
    const double ratio = verdict.effect.estimate;
    return std::isfinite(ratio) ? word + ", " + formatRatio(ratio) + "× the " + comparison.costUnit() : word;
}

/// Then it is no near tie, and only its own spread keeps it from a verdict.
bool isBehindWorseRun(const Standing& standing, const Comparison& comparison) {
    for (const std::size_t index : comparison.ranking) {
        const Standing& ahead = comparison.standings[index];
        if (&ahead == &standing || (ahead.againstLeader && !ahead.againstLeader->verdict.isOpen())) {
            return &ahead != &standing;
        }
    }
    return false;
}

Cell verdictCell(const Standing& standing, const Comparison& comparison, const CaseResults& results) {
    if (const auto& judgement = standing.againstBaseline) {
        Cell cell{.text = verdictText(standing, *judgement, comparison), .key = judgement->verdict.text()};
        if (results.logs && cell.text == "tie" && !comparison.baselineIsNamed &&
            isBehindWorseRun(standing, comparison)) {
            cell.text = "too varied to tell";
        }
        if (const double p = judgement->verdict.pValue; !std::isnan(p)) {
            const std::string rival =
                judgement->beatenBy ? " against " + results.curves[*judgement->beatenBy].spec.label : "";
            cell.note = "p = " + formatRounded(p, 2) + rival + ", corrected for the number of comparisons.";
        }
        return cell;
    }
    if (!comparison.baseline || &standing != &comparison.standings[*comparison.baseline]) {
        return {};
    }
    if (comparison.baselineIsNamed) {
        return {.text = "baseline"};
    }
    const bool isAlone =
        comparison.mayBeBest == std::vector{*comparison.baseline} &&
        std::ranges::count_if(comparison.standings,
                              [](const Standing& other) { return other.againstLeader.has_value(); }) +
                1 ==
            std::ssize(comparison.standings);
    return {.text = isAlone ? "best" : "leads", .key = "baseline"};
}

Cell effectCell(const Standing& standing) {
    if (!standing.againstBaseline || std::isnan(standing.againstBaseline->verdict.effect.estimate)) {
        return {};
    }
    const Effect& effect = standing.againstBaseline->verdict.effect;
    const auto text = [&](double value) {
        return effect.isRatio ? formatRatio(value) : formatRounded(value, 2);
    };
    Cell cell{.value = effect.estimate, .low = effect.low, .high = effect.high};
    if (effect.isRatio) {
        cell.text = text(effect.estimate) +
                    (standing.againstBaseline->basis == Judgement::Basis::Work ? "× the work" : "×");
    } else {
        cell.text = (effect.estimate > 0 ? "+" : "") + text(effect.estimate);
    }
    if (!std::isnan(effect.low) && text(effect.low) != text(effect.high)) {
        cell.range = text(effect.low) + " to " + text(effect.high);
    }
    return cell;
}

Cell repeatsCell(const Standing& standing) {
    if (!standing.againstBaseline || !standing.againstBaseline->verdict.isOpen()) {
        return {};
    }
    const std::size_t needed = standing.againstBaseline->verdict.repeatsNeeded;
    return needed > 0 ? Cell{.text = "about " + std::to_string(needed), .value = real(needed)}
                      : Cell{.text = "too close", .value = infinity};
}

Cell percentCell(double share) {
    return {.text = std::isnan(share) ? "" : formatPercent(share), .value = share};
}

Cell passesToTargetCell(const Curve& curve, const Standing& standing, const Comparison& comparison) {
    if (!comparison.racesToGoodEnough()) {
        return intervalCell(standing.passesToTarget, 3, "never");
    }
    if (std::isnan(comparison.target)) {
        return {};
    }
    const auto hasSpentBudget = [](const RunResult& run) { return run.stop == StopReason::Budget; };
    const bool wasCutOff = curve.result && std::ranges::any_of(curve.result->repeats, hasSpentBudget);
    const std::string beyond = "over " + formatRounded(comparison.mostPasses(), 2);
    const bool isRunning = curve.result && !curve.result->complete();
    Cell cell = intervalCell(standing.passesToTarget, 2, wasCutOff ? beyond.c_str() : "never");
    if (std::isfinite(cell.value)) {
        cell.text = withDigits(cell.value, cell.value < 100 ? 2 : 3);
    } else if (isRunning) {
        cell.text.clear();
    }
    return cell;
}

Cell updatesCell(const Interval& updates) {
    const auto text = [](double count) {
        return std::isfinite(count) ? formatCount(static_cast<std::size_t>(roundedTo(count, 3))) : "";
    };
    Cell cell{
        .text = text(updates.median), .value = updates.median, .low = updates.low, .high = updates.high};
    if (std::isfinite(updates.high) && text(updates.low) != text(updates.high)) {
        cell.range = text(updates.low) + " to " + text(updates.high);
    }
    return cell;
}

Cell loggedRunsCell(const Curve& curve, const Standing& standing) {
    const std::size_t judged = standing.finalValues.size();
    Cell cell{.text = std::to_string(judged),
              .value = real(judged),
              .note = namesOfRuns(curve),
              .isFault = standing.diverged > 0};
    if (standing.diverged > 0) {
        cell.text += ", " + std::to_string(standing.diverged) + " diverged";
    }
    if (curve.leftOut) {
        cell.text += " (" + std::to_string(curve.leftOut->repeats.size()) + " left out)";
    }
    return cell;
}

Cell positionCell(const Interval& position) {
    const auto text = [](double value) {
        if (!std::isfinite(value)) {
            return std::string(std::isnan(value) ? "" : "not reached");
        }
        return value >= 100 && value < 1e15 ? formatCount(static_cast<std::size_t>(std::round(value)))
                                            : formatRounded(value, 3);
    };
    Cell cell{
        .text = text(position.median), .value = position.median, .low = position.low, .high = position.high};
    if (std::isfinite(position.median) && text(position.low) != text(position.high)) {
        cell.range = text(position.low) + " to " + text(position.high);
    }
    return cell;
}

Cell cellOf(Column column, const Curve& curve, const Standing& standing, const Comparison& comparison,
            const CaseResults& results) {
    switch (column) {
    case Column::Run:
        return {.text = curve.fullLabel()};
    case Column::State:
        return stateCell(curve);
    case Column::Step:
        return stepCell(curve);
    case Column::LoggedRuns:
        return loggedRunsCell(curve, standing);
    case Column::PositionOfTarget:
        return positionCell(standing.positionOfTarget);
    case Column::Final:
        if (results.logs) {
            return intervalCell(standing.finalValue, 4, "diverged");
        }
        return comparison.resolution > 0 ? intervalCell(standing.finalValue, 2, "∞", comparison.resolution)
                                         : intervalCell(standing.finalValue, 6, "∞");
    case Column::TestLoss:
        return numberCell(standing.testLoss, 5);
    case Column::Passes:
        return numberCell(standing.passes, 3);
    case Column::Seconds: {
        Cell cell = numberCell(standing.seconds, 2);
        if (const std::size_t shared = curve.result ? curve.result->repeats[0].sideBySide : 1; shared > 1) {
            cell.text += " for " + std::to_string(shared);
            cell.note = "The time of " + std::to_string(shared) + " steps that ran side by side.";
        }
        return markedAsTime(cell, curve, results);
    }
    case Column::PassesToTarget:
        return passesToTargetCell(curve, standing, comparison);
    case Column::UpdatesToTarget:
        return updatesCell(standing.iterationsToTarget);
    case Column::TestLossAtTarget:
        return numberCell(
            std::isnan(standing.testLossAtTarget) ? standing.testLoss : standing.testLossAtTarget, 4);
    case Column::TestErrorAtTarget:
        return percentCell(std::isnan(standing.testErrorAtTarget) ? standing.testError
                                                                  : standing.testErrorAtTarget);
    case Column::SecondsToTarget:
        return markedAsTime(intervalCell(standing.secondsToTarget, 2, "never"), curve, results);
    case Column::Memory:
        return {.text = standing.tableBytes > 0 ? formatBytes(standing.tableBytes) : "",
                .value = standing.tableBytes};
    case Column::TestError:
        return percentCell(standing.testError);
    case Column::Effect:
        return effectCell(standing);
    case Column::RepeatsNeeded:
        return repeatsCell(standing);
    case Column::Verdict:
    case Column::Rank:
        break;
    }
    return verdictCell(standing, comparison, results);
}

std::string footnotesOn(std::span<const CaseResults> cases) {
    bool reuses = false;
    bool timesPython = false;
    bool imports = false;
    for (const CaseResults& one : cases) {
        for (const Curve& curve : one.curves) {
            reuses = reuses || (curve.result && curve.result->reusesTimes());
            timesPython = timesPython || one.timesPython(curve);
            imports = imports || curve.isImported();
        }
    }
    return std::string(reuses ? " Times with * are stored from an earlier run." : "") +
           (timesPython ? " Times with † include Python." : "") +
           (imports ? " Imported curves share no seeds, so they are tested as independent, and their times "
                      "are another program's."
                    : "");
}

std::string captionOfLogs(const CaseResults& results, const Comparison& comparison) {
    if (!comparison.baseline || comparison.ranking.size() < 2) {
        return "Medians of the runs, with their intervals.";
    }
    const Curve& baseline = results.curves[*comparison.baseline];
    const auto paired = std::ranges::count_if(comparison.ranking, [&](std::size_t index) {
        return index != *comparison.baseline && shareSeeds(*results.curves[index].result, *baseline.result);
    });
    std::string pairing =
        "Runs are paired by seed where two groups have the same seeds, and are otherwise independent.";
    if (paired == 0 || paired + 1 == std::ssize(comparison.ranking)) {
        pairing = paired == 0
                      ? "Runs are tested as independent, since they are not known to have the same seeds."
                      : "Runs with the same seed are paired.";
    }
    return "Medians of the runs, with their intervals. Verdicts are t-tests against " + baseline.spec.label +
           ", at 5% for the whole table. " + pairing;
}

std::string captionOf(const Comparison& comparison, const std::string& baselineName) {
    if (!comparison.baseline) {
        return {};
    }
    const Standing& baseline = comparison.standings[*comparison.baseline];
    std::string caption;
    if (std::ranges::any_of(comparison.standings,
                            [](const Standing& one) { return one.passesToConverge < infinity; }) &&
        comparison.ranksByWork() && !comparison.racesToGoodEnough()) {
        caption = comparison.finishLine == Comparison::FinishLine::Tolerance ? "Runs that reach the tolerance"
                                                                             : "Runs that reach round-off";
        caption += " are ranked by the work to get there. ";
    }
    if (baseline.finalValues.size() == 1) {
        return caption + "One repeat cannot tell a real difference from seed luck; five or more can.";
    }
    return caption + "Medians of " + counted(baseline.finalValues.size(), "repeat") + ", with " +
           formatRounded(std::floor(100 * baseline.finalValue.coverage + 1e-9), 3) +
           "% intervals; those for seconds are widened by a factor of " + formatExact(timingDrift) +
           " for the machine's drift, and promise no coverage. Verdicts are paired t-tests against " +
           baselineName + ", at 5% for the whole table.";
}

} // namespace

bool ComparisonTable::isRoutine(std::size_t column) const {
    return std::ranges::all_of(
        rows, [&](const auto& row) { return row[column].text.empty() || row[column].key == "budget"; });
}

void ComparisonTable::clearRanges() {
    for (std::vector<Cell>& row : rows) {
        std::ranges::for_each(row, [](Cell& cell) { cell.range.clear(); });
    }
}

ComparisonTable ComparisonTable::withoutDetails() const {
    ComparisonTable brief = *this;
    if (!briefCaption.empty()) {
        brief.caption = briefCaption;
        brief.clearRanges();
    }
    for (std::size_t c = headings.size(); c-- > 0;) {
        if (headings[c].isDetail || isRoutine(c)) {
            const auto position = static_cast<std::ptrdiff_t>(c);
            brief.headings.erase(brief.headings.begin() + position);
            std::ranges::for_each(brief.rows, [&](auto& row) { row.erase(row.begin() + position); });
        }
    }
    return brief;
}

ComparisonTable tabulate(const CaseResults& results, const Comparison& comparison) {
    ComparisonTable table{
        .headings = headingsOf(results, comparison),
        .order = comparison.ranking,
        .caption = captionOf(comparison,
                             comparison.baseline ? results.curves[*comparison.baseline].spec.label : "") +
                   footnotesOn({&results, 1})};
    if (results.logs) {
        table.caption = captionOfLogs(results, comparison);
    } else if (comparison.racesToGoodEnough() && comparison.baseline && !std::isnan(comparison.target)) {
        const std::size_t repeats = comparison.standings[*comparison.baseline].finalValues.size();
        table.caption = comparison.goodEnough.meaning() + " " + table.caption;
        table.briefCaption = comparison.goodEnough.meaning() +
                             (repeats > 1 ? " Medians of " + counted(repeats, "repeat") + "." : "");
    }
    for (std::size_t c = 0; c < results.curves.size(); ++c) {
        auto& row = table.rows.emplace_back();
        for (const auto& heading : table.headings) {
            row.push_back(
                cellOf(heading.column, results.curves[c], comparison.standings[c], comparison, results));
        }
        if (comparison.standings[c].finalValues.empty()) {
            table.order.push_back(c);
        }
    }
    return table;
}

ComparisonTable tabulateAll(const Results& results) {
    ComparisonTable all;
    if (results.cases.size() > 1) {
        all.answer = compareAcross(results).answer;
    }
    for (const CaseResults& one : results.cases) {
        const Comparison comparison = compareRuns(results.plan, one);
        ComparisonTable table = tabulate(one, comparison);
        table.answer = answerOf(results.plan, one, comparison).text;
        if (results.cases.size() == 1) {
            return table;
        }
        // Targets and test rows differ between cases, so only the columns that need neither are kept. The
        // work to a good model means the same in all.
        const auto isShared = [&](const ComparisonTable::Heading& heading) {
            using enum ComparisonTable::Column;
            constexpr std::array own{SecondsToTarget, TestLoss, TestError, TestLossAtTarget,
                                     TestErrorAtTarget};
            if (heading.column == PassesToTarget) {
                return comparison.goal == Goal::GoodEnough;
            }
            return std::ranges::count(own, heading.column) == 0;
        };
        all.headings.clear();
        std::ranges::copy_if(table.headings, std::back_inserter(all.headings), isShared);
        for (ComparisonTable::Heading& heading : all.headings) {
            if (heading.column == Column::PassesToTarget) {
                heading.title = heading.key = "Passes to target";
            }
        }
        all.caption = captionOf(comparison,
                                comparison.baselineIsNamed ? "each case's baseline" : "each case's leader") +
                      footnotesOn(results.cases);
        for (const std::size_t index : table.order) {
            all.order.push_back(all.rows.size());
            std::vector<Cell>& row = all.rows.emplace_back();
            for (std::size_t c = 0; c < table.headings.size(); ++c) {
                if (isShared(table.headings[c])) {
                    row.push_back(table.rows[index][c]);
                }
            }
            row[0].text = one.title + ": " + row[0].text;
        }
    }
    return all;
}

} // namespace crescendo
