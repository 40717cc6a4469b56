#pragma once

#include "core/data/tables/table.h"
#include "core/data/tables/totals.h"

namespace crescendo {

/// Takes the records of a delimited file or a sheet. It holds the first ones back until they have shown the
/// layout, and then passes the rows of data on to a table.
class RecordSink {
public:
    /// `separator` is 0 for a sheet, whose rows end at their last filled cell.
    RecordSink(Table& table, std::string fileName, char separator, ImportReport& report);

    void take(const Record& record);
    void finish();

    /// The table's width once rows of plain numbers can go straight to it, and otherwise 0.
    std::size_t plainWidth() const {
        return started_ && !firstNote_ && !totalsIfLast_ && table_.takesPlainNumbers(decimal())
                   ? layout_.width
                   : 0;
    }
    char decimal() const { return layout_.spellings[0].decimal; }

private:
    void start();
    void takeData(const Record& record);
    void addRow(const Record& record);
    void addDoubtfulRow(const Record& record);
    Record keptCopyOf(const Record& record);
    void passOver(const Record& record);
    [[noreturn]] void refuseLength(std::size_t line, std::size_t cells) const;

    Table& table_;
    std::string fileName_;
    char separator_;
    ImportReport& report_;
    std::vector<Record> held_;
    std::deque<std::string> heldTexts_;
    TableLayout layout_;
    bool started_ = false;
    std::optional<TotalsFinder> totals_;
    std::optional<Record> totalsIfLast_; ///< Held back until it is known whether a row follows.
    std::size_t rows_ = 0;
    bool doubted_ = false;
    std::optional<std::size_t> firstNote_; ///< The line of a lone text, after which no more data may come.
    std::size_t passedOver_ = 0;
    Sighting firstPassedOver_;
};

/// Starts the report of a table: its columns, and whatever of its rows the caller adds.
void reportColumns(ImportReport& report, const TableLayout& layout);
void reportRow(ImportReport& report, const Record& record);

} // namespace crescendo
