#pragma once

#include "core/data/tables/cell_text.h"
#include "core/settings/options.h"

namespace crescendo {

/// Where a table starts, and how each column spells its numbers, as its first records show.
struct TableLayout {
    struct Spelling {
        char decimal = '.';
        Unit unit;
        bool hasCodes = false; ///< Of two capitals, like "EU" and "AS", among which "NA" is one more.
    };

    std::size_t width = 0; ///< Without the empty columns that a trailing separator makes.
    std::size_t firstDataRecord = 0;
    std::vector<std::string> names; ///< Empty if there is no header.
    std::vector<Spelling> spellings;
    std::vector<std::string> warnings;
};

/// None of the records is blank.
TableLayout findLayout(const std::vector<Record>& records, const Options& options);

} // namespace crescendo
