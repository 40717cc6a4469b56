#include "core/data/tables/arff_tokens.h"

#include "core/data/files/decoding.h"
#include "core/support/text.h"

#include <charconv>

namespace crescendo {
namespace {

/// Removes the digits of a character's number, if there are from `fewest` to `most`.
std::optional<char16_t> takeCode(std::string_view& text, int base, std::size_t fewest, std::size_t most) {
    std::uint16_t code = 0;
    const std::string_view digits = text.substr(0, most);
    const auto used = static_cast<std::size_t>(
        std::from_chars(digits.data(), digits.data() + digits.size(), code, base).ptr - digits.data());
    if (used < fewest) {
        return std::nullopt;
    }
    text.remove_prefix(used);
    return code;
}

/// Removes what follows a backslash, and gives its meaning: that of Java's StreamTokenizer, which Weka reads
/// with, or a \u and four digits, which it writes.
std::string takeEscape(std::string_view& text) {
    if (const std::optional<char16_t> octal = takeCode(text, 8, 1, text[0] <= '3' ? 3 : 2)) {
        return fromUtf16({&*octal, 1});
    }
    const char letter = text[0];
    text.remove_prefix(1);
    if (const std::optional<char16_t> unit = letter == 'u' ? takeCode(text, 16, 4, 4) : std::nullopt) {
        std::u16string units(1, *unit);
        // A character beyond U+FFFF is two such escapes.
        for (std::string_view rest = text; rest.starts_with("\\u"); text = rest) {
            rest.remove_prefix(2);
            const std::optional<char16_t> next = takeCode(rest, 16, 4, 4);
            if (!next) {
                break;
            }
            units += *next;
        }
        return fromUtf16(units);
    }
    const std::size_t control = std::string_view("abfnrtv").find(letter);
    return {control == std::string_view::npos ? letter : "\a\b\f\n\r\t\v"[control]};
}

} // namespace

Cell ArffTokens::take(std::string_view& text, std::string_view ends) {
    text = trimmed(text);
    if (!text.starts_with('\'') && !text.starts_with('"')) {
        const std::string_view token = text.substr(0, text.find_first_of(ends));
        text = trimmed(text.substr(token.size()));
        return {trimmed(token)};
    }
    const char quote = text[0];
    std::string& token = texts_.emplace_back();
    for (text.remove_prefix(1); !text.empty();) {
        const char next = text[0];
        text.remove_prefix(1);
        if (next == quote) {
            text = trimmed(text);
            return {.text = token, .isLiteral = !token.empty()};
        }
        token += next == '\\' && !text.empty() ? takeEscape(text) : std::string(1, next);
    }
    lines_.fail("a quote is never closed");
}

void ArffTokens::takeList(std::string_view& text, Parting parting, bool closing, std::vector<Cell>& values) {
    const std::string ends = std::string(parting == Parting::Commas ? "," : ", \t") + (closing ? "}" : "\t%");
    values.clear();
    for (text = trimmed(text); !text.empty() && text[0] != (closing ? '}' : '%'); text = trimmed(text)) {
        values.push_back(take(text, ends));
        takeSign(text, ',');
    }
}

bool ArffTokens::takeSign(std::string_view& text, char sign) {
    const bool found = text.starts_with(sign);
    text.remove_prefix(found ? 1 : 0);
    return found;
}

} // namespace crescendo
