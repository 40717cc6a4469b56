#include "core/data/tables/cell_columns.h"

#include "core/support/text.h"

namespace crescendo {
namespace {

void addWord(CellColumn& cells, const TableColumn::Word& word) {
    // "inf" and "nan" are how programs write a run that diverged.
    if (const std::optional<double> number = parseNumber(word.text)) {
        cells.numbers.back() = *number;
        if (std::isnan(*number)) {
            cells.rowsWithNan.push_back(cells.numbers.size() - 1);
        }
        return;
    }
    cells.words.resize(cells.numbers.size());
    cells.words.back() = word.text;
    cells.firstWord = cells.firstWord.empty() ? word.quoted() : cells.firstWord;
}

} // namespace

std::vector<CellColumn> cellColumnsOf(const Table& table) {
    std::vector<CellColumn> all;
    for (const TableColumn& column : table.columns()) {
        CellColumn& cells = all.emplace_back(CellColumn{.title = column.title()});
        table.whileCells(column, [&](double cell) {
            cells.numbers.push_back(std::isnan(cell) ? notANumber : cell);
            if (std::isnan(cell) && staged::codeOf(cell) != staged::missing) {
                const std::size_t code = staged::codeOf(cell);
                addWord(cells, code == staged::surplusWord ? TableColumn::Word{{"(one of very many texts)"}}
                                                           : column.words.at(code - staged::firstWord));
            }
            return true;
        });
        cells.words.resize(cells.words.empty() ? 0 : cells.numbers.size());
    }
    return all;
}

} // namespace crescendo
