#include "core/data/tables/cell_text.h"

#include "core/data/files/decoding.h"
#include "core/support/numbers.h"
#include "core/support/text.h"

#include <algorithm>
#include <array>

namespace crescendo {
namespace {

template <std::size_t Count>
bool isOneOf(std::string_view text, const std::array<std::string_view, Count>& words) {
    return text.size() <= 16 && std::ranges::count(words, lowerCase(text)) > 0;
}

std::string inAscii(std::string_view text) {
    constexpr std::array<std::pair<std::string_view, char>, 9> signs{{{"−", '-'},
                                                                      {"–", '-'},
                                                                      {"－", '-'},
                                                                      {"．", '.'},
                                                                      {"，", ','},
                                                                      {"’", '\''},
                                                                      {"\u00A0", ' '},
                                                                      {"\u202F", ' '},
                                                                      {"\u2009", ' '}}};
    std::string ascii;
    while (!text.empty()) {
        const auto* sign =
            std::ranges::find_if(signs, [&](const auto& known) { return text.starts_with(known.first); });
        const bool wideDigit = text.size() > 2 && text.substr(0, 3) >= "０" && text.substr(0, 3) <= "９";
        if (sign != signs.end() || wideDigit) {
            ascii += wideDigit ? static_cast<char>('0' + (text[2] - "０"[2])) : sign->second;
            text.remove_prefix(wideDigit ? 3 : sign->first.size());
        } else {
            ascii += text[0];
            text.remove_prefix(1);
        }
    }
    return ascii;
}

/// The digits of a whole number, if any separators in it stand where thousands do. Indian lakhs count too.
std::optional<std::string> withoutGrouping(std::string_view whole, char decimal) {
    const std::size_t first = whole.find_first_not_of("0123456789");
    if (first == std::string_view::npos) {
        return std::string(whole);
    }
    const char mark = whole[first];
    if (first == 0 || first > 3 || whole[0] == '0' ||
        (mark != ' ' && mark != '\'' && mark != (decimal == '.' ? ',' : '.'))) {
        return std::nullopt;
    }
    std::string digits(whole.substr(0, first));
    for (whole.remove_prefix(first); !whole.empty();) {
        const std::string_view group = whole.substr(1, whole.find(mark, 1) - 1);
        whole.remove_prefix(group.size() + 1);
        if (!std::ranges::all_of(group, isDigit) ||
            (group.size() != 3 && !(group.size() == 2 && mark == ',' && !whole.empty()))) {
            return std::nullopt;
        }
        digits += group;
    }
    return digits;
}

/// Digits become 9 and letters a, and each run of them one.
std::string shapeOf(std::string_view text) {
    std::string shape;
    for (const char c : lowerCase(text)) {
        const char kind = isDigit(c) ? '9' : (c >= 'a' && c <= 'z' ? 'a' : c);
        if (shape.empty() || shape.back() != kind) {
            shape += kind;
        }
    }
    return shape;
}

struct Quantity {
    Unit unit;
    std::string number; ///< With its sign or brackets.
};

bool isCurrency(std::string_view text) {
    constexpr std::array<std::string_view, 12> currencies{"$",   "€",   "£",   "¥",   "₹",  "usd",
                                                          "eur", "chf", "gbp", "us$", "r$", "a$"};
    return isOneOf(text, currencies);
}

/// Parts "-$5", "($5)", "$(5)", "5- €" and their like. The unit is empty if the text is no quantity.
Quantity quantityIn(std::string_view spelled) {
    constexpr std::size_t longest = 60;
    if (spelled.size() > longest) {
        return {};
    }
    const std::string ascii = inAscii(asUtf8(spelled));
    std::string_view text = trimmed(ascii);
    std::string opening;
    std::string closing;
    if (text.size() > 2 && text.starts_with('(') && text.ends_with(')')) {
        opening = "(";
        closing = ")";
    } else if (text.starts_with('-') || text.starts_with('+')) {
        opening = text.substr(0, 1);
    }
    text = text.substr(opening.size(), text.size() - opening.size() - closing.size());
    const std::size_t first = text.find_first_of("(+-.0123456789");
    const std::size_t lastDigit = text.find_last_of("0123456789");
    if (lastDigit == std::string_view::npos) {
        // The accounting format of spreadsheets shows 0 as a dash beside the currency.
        const std::string_view before = trimmed(text.substr(0, first));
        const bool dash = opening.empty() && first != std::string_view::npos && text.substr(first) == "-";
        return dash && isCurrency(before) ? Quantity{{std::string(before)}, "0"} : Quantity();
    }
    const std::string_view rest = text.substr(lastDigit + 1);
    const bool signFollows = rest.starts_with(')') || rest == "-" || rest.starts_with("- ");
    const std::size_t end = lastDigit + (signFollows ? 2 : 1);
    Unit unit{std::string(trimmed(text.substr(0, first))), std::string(trimmed(text.substr(end)))};
    // Other letters before digits make a code, such as "A12".
    if ((!unit.before.empty() && !isCurrency(unit.before)) || unit.after == "." || unit.after == ",") {
        return {};
    }
    return {std::move(unit), opening + std::string(text.substr(first, end - first)) + closing};
}

} // namespace

std::string Sighting::quoted() const {
    return (text.empty() ? "an empty cell" : inQuotes(asUtf8(text))) + " on line " + std::to_string(line) +
           (inTestFile ? " of the test file" : "");
}

Sighting startOf(const Record& record) {
    const auto first =
        std::ranges::find_if(record.cells, [](const Cell& cell) { return !cell.text.empty(); });
    return {std::string(first->text), record.line};
}

std::optional<double> parseSpelledNumber(std::string_view spelled, char decimal) {
    if (spelled.size() > 400 || (std::ranges::none_of(spelled, isDigit) && !spelled.starts_with('\xEF'))) {
        return std::nullopt;
    }
    const std::string ascii = inAscii(asUtf8(spelled));
    std::string_view text = trimmed(ascii);
    bool negative = true;
    if (text.size() > 2 && text.starts_with('(') && text.ends_with(')')) {
        text = text.substr(1, text.size() - 2);
    } else if (text.ends_with('-')) {
        text.remove_suffix(1);
    } else {
        negative = text.starts_with('-');
        text.remove_prefix(negative || text.starts_with('+') ? 1 : 0);
    }
    const std::size_t end = std::min(text.size(), text.find_first_of(std::string{decimal, 'e', 'E'}));
    std::optional<std::string> plain = withoutGrouping(text.substr(0, end), decimal);
    std::string rest(text.substr(end));
    // No one groups thousands before an exponent, so "1,500E+03" has a decimal comma.
    const bool groupedMantissa =
        plain && plain->size() != end && rest.find_first_of("eE") != std::string::npos;
    if (!plain || groupedMantissa || (decimal != '.' && rest.find('.') != std::string::npos)) {
        return std::nullopt;
    }
    std::ranges::replace(rest, decimal, '.');
    return parseNumber((negative ? "-" : "") + *plain + rest);
}

Unit unitOf(std::string_view text) {
    return quantityIn(text).unit;
}

std::string withoutUnit(std::string_view text, const Unit& unit) {
    if (unit.empty()) {
        return std::string(text);
    }
    const Quantity quantity = quantityIn(text);
    return quantity.unit == unit ? quantity.number : std::string(text);
}

bool couldBeNumber(const Cell& cell) {
    if (cell.isNumber || std::isfinite(parseNumber(cell.text).value_or(notANumber))) {
        return true;
    }
    const std::string bare = withoutUnit(cell.text, unitOf(cell.text));
    return parseSpelledNumber(bare, '.') || parseSpelledNumber(bare, ',');
}

bool meansMissing(std::string_view text) {
    constexpr std::array<std::string_view, 16> words{
        "",    "?",    "na",      "n/a",     "nan",   "-nan",  "null",   "<na>",
        "\\n", "#n/a", "#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!"};
    return isOneOf(text, words) && text != "Na"; // Sodium.
}

bool meansMissingAmongNumbers(std::string_view text) {
    return isOneOf(
        text, std::array<std::string_view, 9>{"-", "--", ".", "..", "–", "—", "none", "missing", "n.a."});
}

bool looksLikeDate(std::string_view text) {
    if (text.size() > 40 || std::ranges::count_if(text, isDigit) < 3) {
        return false;
    }
    const std::string shape = shapeOf(text);
    constexpr std::array<std::string_view, 4> numeric{"9-9-9", "9/9/9", "9.9.9", "9:9"};
    const bool yearAndMonth = (shape == "9-9" || shape == "9/9") && text.size() == 7 && !isDigit(text[4]);
    if (yearAndMonth ||
        std::ranges::any_of(numeric, [&](std::string_view start) { return shape.starts_with(start); })) {
        return true;
    }
    constexpr std::array<std::string_view, 12> months{"jan", "feb", "mar", "apr", "may", "jun",
                                                      "jul", "aug", "sep", "oct", "nov", "dec"};
    const std::string lower = lowerCase(text);
    return std::ranges::count(shape, '9') >= 2 && std::ranges::any_of(months, [&](std::string_view month) {
               return lower.find(month) != std::string::npos;
           });
}

} // namespace crescendo
