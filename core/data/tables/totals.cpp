#include "core/data/tables/totals.h"

#include "core/support/text.h"

#include <array>

namespace crescendo {
namespace {

using Verdict = TotalsFinder::Verdict;

/// What each word at the start of a row means if the numbers do not add up.
constexpr std::array<std::pair<std::string_view, Verdict>, 8> totalsWords{{{"grand total", Verdict::Totals},
                                                                           {"subtotal", Verdict::Totals},
                                                                           {"total:", Verdict::Totals},
                                                                           {"total", Verdict::TotalsAtEdge},
                                                                           {"totals", Verdict::TotalsAtEdge},
                                                                           {"gesamt", Verdict::TotalsAtEdge},
                                                                           {"summe", Verdict::TotalsAtEdge},
                                                                           {"sum", Verdict::DoubtfulData}}};

/// The cells that are added up, and the total, may each have been rounded for display.
constexpr double roundingShare = 0.005;

std::size_t firstFilledColumn(const Record& record) {
    const auto first =
        std::ranges::find_if(record.cells, [](const Cell& cell) { return !cell.text.empty(); });
    return static_cast<std::size_t>(first - record.cells.begin());
}

Verdict verdictOfWord(const Record& record) {
    const std::string_view text = record.cells[firstFilledColumn(record)].text;
    if (isDigit(text[0]) || text.size() > totalsWords[0].first.size()) {
        return Verdict::Data;
    }
    const auto* known =
        std::ranges::find(totalsWords, lowerCase(text), &std::pair<std::string_view, Verdict>::first);
    return known == totalsWords.end() ? Verdict::Data : known->second;
}

} // namespace

TotalsFinder::TotalsFinder(std::span<const Record> rows, const TableLayout& layout)
    : spellings_(layout.spellings), hasWords_(layout.width) {
    for (const Record& row : rows) {
        if (verdictOfWord(row) != Verdict::Data) {
            wordsSeen_.insert(lowerCase(startOf(row).text));
            continue;
        }
        for (std::size_t c = 0; c < std::min(layout.width, row.cells.size()); ++c) {
            hasWords_[c] = hasWords_[c] || (!meansMissing(row.cells[c].text) && !couldBeNumber(row.cells[c]));
        }
    }
}

/// In at least half of the columns that have a number in this row and a sum.
bool TotalsFinder::addsUp(const Record& record, std::span<const double> sums) const {
    std::size_t numbers = 0;
    std::size_t matches = 0;
    for (std::size_t c = 0; c < std::min(sums.size(), record.cells.size()); ++c) {
        const Cell& cell = record.cells[c];
        const std::optional<double> number = parseSpelledNumber(withoutUnit(cell.text, spellings_[c].unit),
                                                                cell.isNumber ? '.' : spellings_[c].decimal);
        if (number && sums[c] != 0) {
            ++numbers;
            matches += std::abs(*number - sums[c]) <= roundingShare * std::abs(sums[c]) ? 1U : 0U;
        }
    }
    return matches > 0 && 2 * matches >= numbers;
}

Verdict TotalsFinder::judge(const Record& record, std::span<const double> sums) const {
    const Verdict byWord = verdictOfWord(record);
    if (byWord == Verdict::Data || byWord == Verdict::Totals) {
        return byWord;
    }
    const std::size_t column = firstFilledColumn(record);
    const bool cannotBeData =
        record.cells.size() < hasWords_.size() || column >= hasWords_.size() || !hasWords_[column];
    if (!cannotBeData && wordsSeen_.count(lowerCase(startOf(record).text)) > 1) {
        return Verdict::DoubtfulData;
    }
    return cannotBeData || addsUp(record, sums) ? Verdict::Totals : byWord;
}

} // namespace crescendo
