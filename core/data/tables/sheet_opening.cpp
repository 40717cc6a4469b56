#include "core/data/tables/sheet_opening.h"

#include "core/support/text.h"

#include <algorithm>
#include <set>

namespace crescendo {

void SheetOpening::add(const Record& record) {
    std::vector<std::string> row;
    for (const Cell& cell : record.cells) {
        if (!cell.text.empty()) {
            row.push_back(lowerCase(trimmed(cell.text)));
        }
    }
    if (row.size() > 1) {
        rows_.push_back(std::move(row));
    }
}

bool SheetOpening::listsHeadingsOf(const SheetOpening& other) const {
    std::set<std::string> unlisted(other.rows_.at(0).begin(), other.rows_.at(0).end());
    const std::size_t headings = std::min(unlisted.size(), mostRows);
    // A row of data can have the words of a headerless sheet's first row, but a list has one in each row.
    std::size_t listed = 0;
    for (const std::vector<std::string>& row : rows_) {
        const auto isHeading = [&](const std::string& cell) {
            return unlisted.contains(cell) && !couldBeNumber({cell});
        };
        if (std::ranges::count_if(row, isHeading) == 1) {
            unlisted.erase(*std::ranges::find_if(row, isHeading));
            ++listed;
        }
    }
    return listed > 1 && 2 * listed > headings && other.rows_.size() >= std::min(rows_.size(), mostRows / 5);
}

bool SheetOpening::isProse() const {
    constexpr int fewestBlanksOfPhrase = 3;
    const auto isNote = [](const std::vector<std::string>& row) {
        const auto isPhrase = [](const std::string& cell) {
            return std::ranges::count(cell, ' ') >= fewestBlanksOfPhrase;
        };
        const auto isNumber = [](const std::string& cell) { return couldBeNumber({cell}); };
        return std::ranges::any_of(row, isPhrase) && std::ranges::count_if(row, isNumber) <= 1;
    };
    return !isFull() && 2 * std::ranges::count_if(rows_, isNote) > std::ssize(rows_);
}

std::size_t firstWithData(std::span<const SheetOpening> sheets) {
    for (std::size_t s = 0; s < sheets.size(); ++s) {
        const auto isListed = [&](const SheetOpening& later) { return sheets[s].listsHeadingsOf(later); };
        if (!sheets[s].isProse() && std::ranges::none_of(sheets.subspan(s + 1), isListed)) {
            return s;
        }
    }
    return 0;
}

} // namespace crescendo
