#include "core/data/tables/spellings.h"

#include "core/support/text.h"

#include <map>

namespace crescendo {
namespace {

/// How many cells can be read only with a decimal point, and only with a comma, and one that can be both.
struct Evidence {
    std::size_t point = 0;
    std::size_t comma = 0;
    const Record* ambiguous = nullptr;

    char verdict() const { return point == comma ? '\0' : (point > comma ? '.' : ','); }
};

Unit commonUnit(std::span<const Record> rows, std::size_t column) {
    std::map<Unit, std::size_t> counts;
    std::size_t present = 0;
    for (const Record& row : rows) {
        if (const Cell cell = cellAt(row, column); !meansMissing(cell.text)) {
            ++present;
            counts[unitOf(cell.text)] += couldBeNumber(cell) ? 1U : 0U;
        }
    }
    // With two units, as in "1st" and "2nd", the cells are words.
    const std::size_t units = counts.size() - counts.count(Unit());
    return units == 1 && 2 * counts.rbegin()->second > present ? counts.rbegin()->first : Unit();
}

/// In nine cells of ten, so that a slip of the pen does not change what "NA" means.
bool holdsTwoLetterCodes(std::span<const Record> rows, std::size_t column) {
    const auto isCapital = [](char c) { return c >= 'A' && c <= 'Z'; };
    std::size_t present = 0;
    std::size_t codes = 0;
    for (const Record& row : rows) {
        if (const std::string_view text = cellAt(row, column).text; !meansMissing(text)) {
            ++present;
            codes += text.size() == 2 && std::ranges::all_of(text, isCapital) ? 1U : 0U;
        }
    }
    return codes > 0 && 10 * codes >= 9 * present;
}

Evidence evidenceIn(std::span<const Record> rows, std::size_t column, const Unit& unit) {
    Evidence evidence;
    for (const Record& row : rows) {
        const Cell cell = cellAt(row, column);
        if (!cell.isNumber && cell.text.find_first_of(".,") != std::string_view::npos) {
            const std::optional<double> withPoint = parseSpelledNumber(withoutUnit(cell.text, unit), '.');
            const std::optional<double> withComma = parseSpelledNumber(withoutUnit(cell.text, unit), ',');
            evidence.point += withPoint && !withComma ? 1U : 0U;
            evidence.comma += withComma && !withPoint ? 1U : 0U;
            evidence.ambiguous =
                withPoint && withComma && evidence.ambiguous == nullptr ? &row : evidence.ambiguous;
        }
    }
    return evidence;
}

} // namespace

void findSpellings(TableLayout& layout, const std::vector<Record>& records, const Options& options,
                   char separator, const std::string& fileName) {
    const auto rows = std::span(records).subspan(layout.firstDataRecord);
    std::vector<Evidence> columns(layout.width);
    Evidence file;
    for (std::size_t c = 0; c < layout.width; ++c) {
        layout.spellings.push_back({.unit = commonUnit(rows, c), .hasCodes = holdsTwoLetterCodes(rows, c)});
        columns[c] = evidenceIn(rows, c, layout.spellings[c].unit);
        file.point += columns[c].point;
        file.comma += columns[c].comma;
    }
    for (std::size_t c = 0; c < layout.width; ++c) {
        char decimal = columns[c].verdict() != '\0' ? columns[c].verdict() : file.verdict();
        if (!options.is("decimal", "auto")) {
            decimal = options.is("decimal", "point") ? '.' : ',';
        } else if (decimal == '\0' && columns[c].ambiguous != nullptr) {
            // Where commas part the columns, or nothing hints at another custom, "1.234" has a decimal point.
            const std::string_view text = cellAt(*columns[c].ambiguous, c).text;
            if (separator == ';' || text.find(',') != std::string_view::npos) {
                throw InputError(
                    fileName + ", line " + std::to_string(columns[c].ambiguous->line) + ": " +
                    inQuotes(text) +
                    R"( could have decimals or thousands; set decimal = "point" or "comma" in [data])");
            }
        }
        layout.spellings[c].decimal = decimal == '\0' ? '.' : decimal;
    }
}

} // namespace crescendo
