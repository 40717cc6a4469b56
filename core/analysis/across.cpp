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
        return first.arrival == second.arrival &&
               (first.arrival < infinity || first.finalValue.median == second.finalValue.median);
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
    const auto mayBeBestOn = std::ranges::count_if(across.comparisons, [&](const Comparison& one) {
        return std::ranges::count(one.mayBeBest, leader) > 0;
    });
    std::string text =
        "Across " + counted(sets, "data set") + ", " + label(leader) +
        (across.meanRanks[leader] == across.meanRanks[next]
             ? " and " + label(next) + " tie with a mean rank of " + rank(leader) + "; the first"
             : " ranks best, with a mean rank of " + rank(leader) + " against " + label(next) + "'s " +
                   rank(next) + "; it") +
        " is or may be the best on " +
        (mayBeBestOn == std::ssize(results.cases) ? "all of them."
                                                  : std::to_string(mayBeBestOn) + " of them.");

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
                               : " That is too little to say that it would lead on other data.");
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
    std::vector<std::string> titles;
    for (std::size_t c = 0; c < results.cases.size(); ++c) {
        const Comparison& comparison = across.comparisons[c];
        const ComparisonTable own = tabulate(results.cases[c], comparison);
        const Column shown = comparison.racesToGoodEnough() ? Column::PassesToTarget : Column::Final;
        const auto column = static_cast<std::size_t>(
            std::ranges::find(own.headings, shown, &ComparisonTable::Heading::column) - own.headings.begin());
        const std::string title = comparison.racesToGoodEnough() ? "Passes until the model is good enough"
                                                                 : own.headings[column].title;
        table.headings.push_back({Column::Rank, results.cases[c].title, title + ", and the rank."});
        if (std::ranges::count(titles, title) == 0) {
            titles.push_back(title);
        }
        table.caption =
            joined(titles, " or ") +
            " on each data set, with the rank in brackets; ★ marks the runs that may be the best there.";
        for (std::size_t curve = 0; curve < across.ranks.size(); ++curve) {
            const double rank = across.ranks[curve][c];
            const bool mayBeBest = std::ranges::count(comparison.mayBeBest, curve) > 0;
            const ComparisonTable::Cell& cell = own.rows[curve][column];
            table.rows[curve].push_back(
                {.text = std::isnan(rank)
                             ? ""
                             : cell.text + " (" + formatRounded(rank) + ")" + (mayBeBest ? " ★" : ""),
                 .value = rank,
                 .note = cell.range,
                 .isFault = comparison.standings[curve].finalValue.median == infinity});
        }
    }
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
