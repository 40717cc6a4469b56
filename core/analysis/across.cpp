#include "core/analysis/across.h"

#include "core/analysis/run_values.h"
#include "core/support/text.h"

#include <numeric>

namespace crescendo {
namespace {

std::size_t curvesIn(const Results& results) {
    return results.cases.empty() ? 0 : std::ranges::min(results.cases, {}, [](const CaseResults& one) {
                                           return one.curves.size();
                                       }).curves.size();
}

void addRanks(const Comparison& comparison, std::size_t caseIndex, std::vector<Vector>& ranks) {
    const auto& ranking = comparison.ranking;
    const auto ties = [&](std::size_t a, std::size_t b) {
        const Standing& first = comparison.standings[ranking[a]];
        const Standing& second = comparison.standings[ranking[b]];
        return first.cost == second.cost &&
               (first.passesToConverge < infinity || first.finalValue.median == second.finalValue.median);
    };
    for (std::size_t first = 0, end = 1; first < ranking.size(); first = end++) {
        while (end < ranking.size() && ties(first, end)) {
            ++end;
        }
        for (std::size_t place = first; place < end; ++place) {
            if (ranking[place] < ranks.size()) {
                ranks[ranking[place]][caseIndex] = real(first + 1 + end) / 2;
            }
        }
    }
}

std::string answerAcross(const Results& results, const Across& across) {
    const std::size_t sets = results.cases.size();
    const auto label = [&](std::size_t curve) { return results.cases[0].curves[curve].spec.label; };
    const auto rank = [&](std::size_t curve) { return formatRounded(across.meanRanks[curve], 3); };
    if (across.order.size() < 2 || std::isnan(across.meanRanks[across.order[1]])) {
        return "Fewer than two runs have results on all " + counted(sets, "data set") +
               ", so there is nothing to rank.";
    }
    const std::size_t leader = across.order[0];
    const std::size_t next = across.order[1];
    const auto setsLedBy = [&](std::size_t curve) {
        return static_cast<std::size_t>(std::ranges::count_if(across.comparisons, [&](const Comparison& one) {
            return std::ranges::count(one.mayBeBest, curve) > 0;
        }));
    };
    const bool shareRank = across.meanRanks[leader] == across.meanRanks[next];
    std::string text = "Across " + counted(sets, "data set") + ", " + label(leader);
    text += shareRank ? " and " + label(next) + " tie with a mean rank of " + rank(leader) + ". The first"
                      : " ranks best, with a mean rank of " + rank(leader) + " against " + rank(next) +
                            " for " + label(next) + ". It";
    text += " wins or ties on " + std::to_string(setsLedBy(leader)) + " of them";
    // The steadiest method need not be the one that wins most often.
    if (const std::size_t most = std::ranges::max(across.order, {}, setsLedBy);
        setsLedBy(most) > setsLedBy(leader)) {
        text += ", and " + label(most) + " on " + std::to_string(setsLedBy(most));
    }
    text += ".";

    // A sign test over the data sets, of a pair that was picked among all pairs.
    std::size_t wins = 0;
    std::size_t losses = 0;
    for (std::size_t c = 0; c < sets; ++c) {
        wins += across.ranks[leader][c] < across.ranks[next][c] ? 1U : 0U;
        losses += across.ranks[leader][c] > across.ranks[next][c] ? 1U : 0U;
    }
    const double pairs = real(across.order.size() * (across.order.size() - 1)) / 2;
    const bool generalises = wins > losses && 2 * fairCoinTail(losses, wins + losses) * pairs <= significance;
    return text + (generalises ? " It wins too often for that to be chance."
                               : " That is too little to say which would lead on other data.");
}

/// The first of the `wanted` columns that the table has.
std::optional<std::size_t> firstColumnOf(const ComparisonTable& table,
                                         std::initializer_list<ComparisonTable::Column> wanted) {
    for (const ComparisonTable::Column column : wanted) {
        const auto found = std::ranges::find(table.headings, column, &ComparisonTable::Heading::column);
        if (found != table.headings.end()) {
            return static_cast<std::size_t>(found - table.headings.begin());
        }
    }
    return std::nullopt;
}

/// What the ranking goes by, with the verdict in a word; the passes to the target; and the test result.
void addColumnsOf(const CaseResults& results, const Comparison& comparison, ComparisonTable& table) {
    using enum ComparisonTable::Column;
    const ComparisonTable own = tabulate(results, comparison);
    std::vector columns{firstColumnOf(own, {PassesToTarget}),
                        firstColumnOf(own, {TestErrorAtTarget, TestLossAtTarget, TestError, TestLoss})};
    if (!comparison.racesToGoodEnough()) {
        columns.insert(columns.begin(), firstColumnOf(own, {Final}));
    }
    std::erase(columns, std::nullopt);
    for (const std::optional<std::size_t>& found : columns) {
        const std::size_t column = found.value_or(0);
        const ComparisonTable::Heading& heading = own.headings[column];
        const bool isRacedPasses = heading.column == PassesToTarget && comparison.racesToGoodEnough();
        const std::string what = isRacedPasses ? "passes" : lowerCase(heading.title);
        table.headings.push_back({heading.column, results.title + ": " + what, heading.help});
        for (std::size_t curve = 0; curve < table.rows.size(); ++curve) {
            ComparisonTable::Cell& cell = table.rows[curve].emplace_back(own.rows[curve][column]);
            cell.note = std::exchange(cell.range, {});
            cell.isFault = comparison.standings[curve].finalValue.median == infinity;
            if (found == columns[0] && std::ranges::count(comparison.mayBeBest, curve) > 0) {
                cell.text += comparison.mayBeBest.size() == 1 ? " (best)" : " (may be best)";
            }
        }
    }
}

} // namespace

Across compareAcross(const Results& results) {
    Across across{.ranks = std::vector(curvesIn(results), Vector(results.cases.size(), notANumber))};
    for (const CaseResults& one : results.cases) {
        across.comparisons.push_back(compareRuns(results.plan, one));
        addRanks(across.comparisons.back(), across.comparisons.size() - 1, across.ranks);
    }
    for (const Vector& ranks : across.ranks) {
        across.meanRanks.push_back(std::reduce(ranks.begin(), ranks.end()) / real(ranks.size()));
    }
    across.order.resize(across.ranks.size());
    std::iota(across.order.begin(), across.order.end(), std::size_t{0});
    std::ranges::stable_sort(across.order, {},
                             [&](std::size_t curve) { return std::fmin(across.meanRanks[curve], infinity); });
    if (!results.cases.empty() && std::ranges::all_of(results.cases, &CaseResults::finished)) {
        across.answer = answerAcross(results, across);
    }
    return across;
}

ComparisonTable tabulateAcross(const Results& results, const Across& across) {
    using Column = ComparisonTable::Column;
    ComparisonTable table{.headings = {{Column::Run, "Run", "", false},
                                       {Column::Rank, "Mean rank", "Over the data sets; 1 is the best."}},
                          .order = across.order,
                          .answer = across.answer};
    for (std::size_t curve = 0; curve < across.ranks.size(); ++curve) {
        const double rank = across.meanRanks[curve];
        table.rows.push_back({{.text = results.cases[0].curves[curve].spec.label},
                              {.text = std::isnan(rank) ? "" : formatRounded(rank, 3), .value = rank}});
    }
    for (std::size_t c = 0; c < results.cases.size(); ++c) {
        addColumnsOf(results.cases[c], across.comparisons[c], table);
    }
    const bool racesToGoodEnough = std::ranges::all_of(across.comparisons, &Comparison::racesToGoodEnough);
    table.caption =
        racesToGoodEnough
            ? "Passes until the model is good enough, and the test result there, or else at the end."
            : "Passes until each data set's target, and the test result at the end.";
    table.caption +=
        " Medians of " + counted(results.plan.repeats, "repeat") +
        ". A rank of 1 is the best. A run may be best if its repeats do not show it to be behind.";
    return table;
}

std::vector<Vector> performanceRatios(const Results& results, Quantity cost) {
    std::vector<Vector> ratios(curvesIn(results));
    for (const CaseResults& one : results.cases) {
        const Comparison comparison = compareRuns(results.plan, one);
        const Reference reference = one.reference();
        Vector costs(ratios.size(), infinity);
        for (const std::size_t curve : comparison.ranking) {
            const double middle = median(overRepeats(*one.curves[curve].result, [&](const RunResult& run) {
                return costToTarget(run, reference, comparison.fullTarget(), cost);
            }));
            if (curve < costs.size()) {
                costs[curve] = std::fmin(middle, infinity);
            }
        }
        const double least = costs.empty() ? infinity : std::ranges::min(costs);
        for (std::size_t curve = 0; curve < costs.size(); ++curve) {
            const bool isQuickest = costs[curve] == least && least < infinity;
            ratios[curve].push_back(isQuickest ? 1 : std::fmin(costs[curve] / least, infinity));
        }
    }
    std::ranges::for_each(ratios, [](Vector& own) { std::ranges::sort(own); });
    return ratios;
}

} // namespace crescendo
