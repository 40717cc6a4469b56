#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

// What the text of a table's cell means.
namespace crescendo {

/// What a workbook stores for a cell's formula. Libraries that cannot calculate write nothing, or write 0.
enum class FormulaResult : std::uint8_t { NoFormula, Stored, PerhapsPlaceholder, Absent };

struct Cell {
    std::string_view text;
    bool isNumber = false;  ///< A spreadsheet stored it as one, so it has a decimal point and nothing else.
    bool isLiteral = false; ///< ARFF has it in quotes, so that even "?" is a value.
    FormulaResult formula = FormulaResult::NoFormula;
};

/// One row of a table as the file has it.
struct Record {
    std::vector<Cell> cells;
    std::size_t line = 0;
};

/// Empty beyond the end of the row.
inline Cell cellAt(const Record& record, std::size_t column) {
    return column < record.cells.size() ? record.cells[column] : Cell();
}

/// A cell that a message quotes.
struct Sighting {
    std::string text;
    std::size_t line = 0;
    bool inTestFile = false;

    /// Such as: "NA" on line 5.
    std::string quoted() const;
};

/// The first filled cell of a row that has one.
Sighting startOf(const Record& record);

/// Also understands thousands separators in groups of three, typographic and trailing minus signs,
/// accountants' brackets, and full-width digits.
std::optional<double> parseSpelledNumber(std::string_view spelled, char decimal);

/// What stands around a number, as in "$5", "($5)" or "12 kg", without blanks.
struct Unit {
    std::string before;
    std::string after;

    bool empty() const { return before.empty() && after.empty(); }
    auto operator<=>(const Unit&) const = default;
};
Unit unitOf(std::string_view text);
std::string withoutUnit(std::string_view text, const Unit& unit);

/// Whether the cell is a number in any spelling.
bool couldBeNumber(const Cell& cell);

/// Such as "", "?", "NA" or "#N/A".
bool meansMissing(std::string_view text);

/// Such as "-" or "none", which are values of their own among words.
bool meansMissingAmongNumbers(std::string_view text);

bool looksLikeDate(std::string_view text);

} // namespace crescendo
