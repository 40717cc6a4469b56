#pragma once

#include "core/support/numbers.h"

#include <string>

namespace crescendo {

/// One column of a table as it stands in the file, with nothing encoded, filled in or left out.
struct CellColumn {
    std::string title; ///< Its name, or "column 3".
    Vector numbers;    ///< NaN for a word or an empty cell.
    std::vector<std::string>
        words; ///< Of each row, empty where it has none; no rows if the column has no word at all.
    std::string firstWord;                ///< With its line, for a message.
    std::vector<std::size_t> rowsWithNan; ///< Those whose cell says "nan", in order.

    std::string textAt(std::size_t row) const;
};

} // namespace crescendo
