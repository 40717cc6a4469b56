#include "core/data/tables/table_column.h"

#include "core/support/text.h"

namespace crescendo {

std::optional<double> TableColumn::numberIn(const Cell& cell) const {
    std::optional<double> number =
        cell.isNumber || spelling.decimal == '.' ? parseNumber(cell.text) : std::nullopt;
    if (!number && !wordNumbers.contains(cell.text)) {
        number = parseSpelledNumber(withoutUnit(cell.text, spelling.unit), spelling.decimal);
    }
    return number && std::isfinite(*number) ? number : std::nullopt;
}

const Sighting* TableColumn::uncalculatedFormula() const {
    if (firstWithoutResult) {
        return &*firstWithoutResult;
    }
    return firstPlaceholder && !hasStoredResults ? &*firstPlaceholder : nullptr;
}

const TableColumn::Word* TableColumn::firstRealWord() const {
    const auto found = std::ranges::find_if_not(words, meansMissingAmongNumbers, &Word::text);
    return found == words.end() ? nullptr : &*found;
}

} // namespace crescendo
