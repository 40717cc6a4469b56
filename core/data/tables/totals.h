#pragma once

#include "core/data/tables/table_layout.h"

#include <set>
#include <span>

namespace crescendo {

/// Tells a row of totals from one of data that happens to start with such a word, as the ticker SUM and the
/// company Total do.
class TotalsFinder {
public:
    enum class Verdict : std::uint8_t {
        Data,
        DoubtfulData, ///< It has the word, and nothing else of a total.
        TotalsAtEdge, ///< Totals if it is the first or the last row, where they may be averages or rates.
        Totals
    };

    /// `rows` are the first rows of data.
    TotalsFinder(std::span<const Record> rows, const TableLayout& layout);

    /// `sums` has the sum of each column so far.
    Verdict judge(const Record& record, std::span<const double> sums) const;

private:
    bool addsUp(const Record& record, std::span<const double> sums) const;

    std::vector<TableLayout::Spelling> spellings_;
    std::vector<bool> hasWords_;
    std::multiset<std::string> wordsSeen_; ///< One that recurs is a category, as in official statistics.
};

} // namespace crescendo
