#pragma once

#include "core/data/files/data_file.h"

namespace crescendo {

/// What the sheets of an .xlsx file refer to, by ECMA-376: their list, the shared texts, and which styles
/// show a number as a date or a time.
struct Workbook {
    struct Sheet {
        std::string name;
        std::string part;
        bool hidden = false;
    };
    enum class Display : std::uint8_t { Number, Date, Time, Duration };

    std::vector<Sheet> sheets;
    std::vector<std::string> texts;
    std::vector<Display> styles;
    bool countsFrom1904 = false;

    /// Whether the writer left it to the next spreadsheet to work out the formulas.
    bool wantsCalculation = false;

    /// A cell's count of days as text, such as "2024-1-31 18:30:00" or "18:30:00".
    std::string momentText(double days, Display display) const;
};

Workbook readWorkbook(const DataFile& file);

/// Undoes the escapes such as _x000D_, by which a text holds the characters that XML cannot.
std::string withoutEscapes(std::string text);

/// XML Schema spells it "1" or "true".
inline bool isXmlTrue(std::string_view text) {
    return text == "1" || text == "true";
}

/// A position or a count in an attribute; the largest value if it is none.
std::size_t indexIn(std::string_view text);

} // namespace crescendo
