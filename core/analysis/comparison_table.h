#pragma once

#include "core/analysis/comparison.h"

#include <algorithm>

namespace crescendo {

/// The comparison in words, as the window, the terminal and the exports all show it.
struct ComparisonTable {
    enum class Column : std::uint8_t {
        Run,
        State,
        Step,
        Final,
        TestLoss,
        Passes,
        Seconds,
        PassesToTarget,
        SecondsToTarget,
        Memory,
        Verdict,
        Effect,
        RepeatsNeeded,
        TestError
    };

    struct Cell {
        std::string text;
        std::string range;         ///< The interval, such as "1.2 to 1.5"; often empty.
        double value = notANumber; ///< For sorting and for spreadsheets; NaN in a cell of text.
        double low = notANumber;
        double high = notANumber;
        std::string note;

        std::string withRange() const { return range.empty() ? text : text + " (" + range + ")"; }
        std::string key;      ///< What programs know the text as, where that differs.
        bool isFault = false; ///< Whether it tells of a run that was refused or diverged.
        bool reused = false;  ///< Whether it is a time that comes from the store.
    };
    struct Heading {
        Column column;
        std::string title;
        std::string help;
        bool numeric = true;
    };

    std::vector<Heading> headings;
    std::vector<std::vector<Cell>> rows; ///< One for each curve, in the experiment's order.
    std::vector<std::size_t> order;      ///< Best first, then those without a value.
    std::string answer;                  ///< Stands above the table; empty where that is shown apart.
    std::string caption;                 ///< What the numbers and verdicts mean.

    bool isEmpty(std::size_t column) const {
        return std::ranges::all_of(rows, [&](const auto& row) { return row[column].text.empty(); });
    }
};

ComparisonTable tabulate(const CaseResults& results, const Comparison& comparison);

/// For all cases in one table, in which a run's name follows that of its case.
ComparisonTable tabulateAll(const Results& results);

} // namespace crescendo
