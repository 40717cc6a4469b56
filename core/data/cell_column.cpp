#include "core/data/cell_column.h"

#include "core/support/text.h"

namespace crescendo {

std::string CellColumn::textAt(std::size_t row) const {
    if (!std::isnan(numbers[row])) {
        return formatExact(numbers[row]);
    }
    return words.empty() ? "" : words[row];
}

} // namespace crescendo
