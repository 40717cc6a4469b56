#pragma once

#include "core/analysis/comparison.h"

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
        TestError,
        Rank,
        UpdatesToTarget,
        TestLossAtTarget,
        TestErrorAtTarget,
        LoggedRuns,
        PositionOfTarget,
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
        bool isDetail = false; ///< Whether it can be folded away, or left off a page.
        std::string key;       ///< What programs know the title as, where that differs.
    };

    std::vector<Heading> headings;
    std::vector<std::vector<Cell>> rows; ///< One for each curve, in the experiment's order.
    std::vector<std::size_t> order;      ///< Best first, then those without a value.
    std::string answer;                  ///< Stands above the table; empty where that is shown apart.
    std::string caption;                 ///< What the numbers and verdicts mean.
    std::string briefCaption; ///< If it is set, intervals are details too, and this goes without them.

    /// Whether a column is empty, or only says that every run spent its budget.
    bool isRoutine(std::size_t column) const;
    void clearRanges();
    /// For a page, which has no room for details and routine columns.
    ComparisonTable withoutDetails() const;
};

ComparisonTable tabulate(const CaseResults& results, const Comparison& comparison);

/// For all cases in one table, in which a run's name follows that of its case.
ComparisonTable tabulateAll(const Results& results);

} // namespace crescendo
