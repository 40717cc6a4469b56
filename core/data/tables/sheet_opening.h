#pragma once

#include "core/data/tables/cell_text.h"

#include <span>

namespace crescendo {

/// The first rows of a sheet that have several filled cells, which tell data from notes about them.
class SheetOpening {
public:
    void add(const Record& record);
    bool isFull() const { return rows_.size() >= mostRows; }

    /// As opposed to a cover sheet.
    bool holdsTable() const { return rows_.size() >= fewestRowsOfTable; }

    /// Whether most of the other's headings stand below this one's, as in a list of the variables.
    bool listsHeadingsOf(const SheetOpening& other) const;

    /// Whether most rows have a phrase, and at most one number to count them.
    bool isProse() const;

private:
    static constexpr std::size_t mostRows = 100;
    static constexpr std::size_t fewestRowsOfTable = 3;

    std::vector<std::vector<std::string>> rows_; ///< Only the filled cells, in lower case.
};

/// The first that neither is prose nor lists a later one's headings; 0 if there is none.
std::size_t firstWithData(std::span<const SheetOpening> sheets);

} // namespace crescendo
