#include "core/support/text.h"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace crescendo {
namespace {

/// "1e-05" becomes "1e-5", and "1e+20" becomes "1e20".
std::string withShortExponent(std::string text) {
    const std::size_t mark = text.find('e');
    if (mark != std::string::npos) {
        const std::size_t from = mark + (text[mark + 1] == '-' ? 2 : 1);
        text.erase(from, text.find_first_not_of("+0", from) - from);
    }
    return text;
}

/// Edit distance in which swapping two neighbours counts as one slip.
std::size_t slipsBetween(std::string_view a, std::string_view b) {
    std::vector<std::vector<std::size_t>> cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
    for (std::size_t i = 0; i <= a.size(); ++i) {
        for (std::size_t j = 0; j <= b.size(); ++j) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            const std::size_t replaced = cost[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
            cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1, replaced});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
            }
        }
    }
    return cost[a.size()][b.size()];
}

bool continuesCharacter(char byte) {
    return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U;
}

/// The length of the UTF-8 character at the start of the text, or 0 if it is malformed (RFC 3629).
std::size_t characterLength(std::string_view text) {
    const auto first = static_cast<unsigned char>(text[0]);
    if (first < 0x80) {
        return 1;
    }
    const std::size_t length = first < 0xE0 ? 2 : (first < 0xF0 ? 3 : 4);
    if (first < 0xC2 || first > 0xF4 || text.size() < length ||
        !std::ranges::all_of(text.substr(1, length - 1), continuesCharacter)) {
        return 0;
    }
    const auto second = static_cast<unsigned char>(text[1]);
    const bool overlong = (first == 0xE0 && second < 0xA0) || (first == 0xF0 && second < 0x90);
    const bool outOfRange = (first == 0xED && second > 0x9F) || (first == 0xF4 && second > 0x8F);
    return overlong || outOfRange ? 0 : length;
}

} // namespace

std::optional<double> parseNumber(std::string_view text) {
    if (text.size() > 1 && text[0] == '+' && text[1] != '-') {
        text.remove_prefix(1);
    }
    double number = 0;
    const auto [stop, error] = fast_float::from_chars(text.begin(), text.end(), number);
    return error == std::errc() && stop == text.end() ? std::optional(number) : std::nullopt;
}

double powerOfTenAbove(double number) {
    return parseNumber("1e" + formatExact(std::ceil(std::log10(number)) + 0.0)).value_or(number);
}

double roundedTo(double number, int digits) {
    std::array<char, 40> text{};
    char* end = std::to_chars(text.begin(), text.end(), number, std::chars_format::general, digits).ptr;
    return parseNumber({text.data(), end}).value_or(number);
}

std::string formatExact(double number) {
    std::array<char, 40> text{};
    const bool whole = number == std::floor(number) && std::abs(number) < 1e16;
    char* end = whole ? std::to_chars(text.begin(), text.end(), number, std::chars_format::fixed).ptr
                      : std::to_chars(text.begin(), text.end(), number, std::chars_format::general).ptr;
    return withShortExponent({text.data(), end});
}

std::string formatRounded(double number, int digits) {
    if (std::abs(number) >= std::pow(10.0, digits) - 0.5 && std::abs(number) < 1e7) {
        return formatExact(std::round(number));
    }
    std::array<char, 40> text{};
    char* end = std::to_chars(text.begin(), text.end(), number, std::chars_format::general, digits).ptr;
    return withShortExponent({text.data(), end});
}

std::string formatScientific(double number, int digits) {
    std::array<char, 40> text{};
    char* end =
        std::to_chars(text.begin(), text.end(), number, std::chars_format::scientific, digits - 1).ptr;
    const std::string scientific = withShortExponent({text.data(), end});
    return scientific.ends_with('e') ? scientific.substr(0, scientific.size() - 1) : scientific;
}

std::string formatCount(std::size_t count) {
    std::string text = std::to_string(count);
    for (std::size_t end = text.size(); end > 3; end -= 3) {
        text.insert(end - 3, ",");
    }
    return text;
}

std::string counted(std::size_t count, std::string_view noun) {
    const char* plural = noun.ends_with('s') ? "es" : "s";
    return formatCount(count) + " " + std::string(noun) + (count == 1 ? "" : plural);
}

std::string formatBytes(double bytes) {
    for (const char* unit : {" B", " kB", " MB", " GB"}) {
        if (bytes < 999.5) {
            return formatRounded(bytes, 3) + unit;
        }
        bytes /= 1000;
    }
    return formatRounded(bytes, 3) + " TB";
}

std::string inQuotes(std::string_view text) {
    constexpr std::size_t longest = 60;
    std::string shown;
    while (!text.empty() && shown.size() < longest) {
        const std::size_t length = characterLength(text);
        const bool printable = length > 0 && static_cast<unsigned char>(text[0]) >= ' ' && text[0] != 0x7F;
        shown += printable ? text.substr(0, length) : "�";
        text.remove_prefix(std::max<std::size_t>(length, 1));
    }
    return '"' + shown + (text.empty() ? "\"" : "…\"");
}

std::string joined(const std::vector<std::string>& words, std::string_view separator) {
    std::string text;
    for (const std::string& word : words) {
        text += &word == words.data() ? "" : separator;
        text += word;
    }
    return text;
}

std::string listedInWords(std::vector<std::string> words, std::size_t most) {
    if (words.size() > most) {
        const std::size_t others = words.size() - most + 1;
        words.resize(most);
        words.back() = counted(others, "other");
    }
    if (words.size() < 2) {
        return joined(words);
    }
    const std::string last = words.back();
    words.pop_back();
    return joined(words) + " and " + last;
}

std::string_view trimmed(std::string_view text) {
    const auto blank = [](char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; };
    while (!text.empty() && blank(text.front())) {
        text.remove_prefix(1);
    }
    while (!text.empty() && blank(text.back())) {
        text.remove_suffix(1);
    }
    return text;
}

std::string lowerCase(std::string_view text) {
    std::string lower(text);
    for (char& c : lower) {
        c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    }
    return lower;
}

std::string nearestWord(std::string_view word, const std::vector<std::string>& candidates) {
    const std::string lower = lowerCase(word.substr(0, 100));
    const auto nearest = std::ranges::min_element(candidates, {}, [&](const std::string& candidate) {
        return slipsBetween(lower, lowerCase(candidate));
    });
    return nearest == candidates.end() ? std::string() : *nearest;
}

bool isUtf8(std::string_view text) {
    while (!text.empty()) {
        const std::size_t length = characterLength(text);
        if (length == 0) {
            return false;
        }
        text.remove_prefix(length);
    }
    return true;
}

std::string csvText(std::string_view text, char separator) {
    std::string cell = text.find_first_of("=+-@\t\r") == 0 ? "'" : "";
    cell += text;
    if (cell.find_first_of(std::string("\"\r\n") + separator) == std::string::npos) {
        return cell;
    }
    std::string wrapped = "\"";
    for (const char c : cell) {
        wrapped.append(c == '"' ? 2 : 1, c);
    }
    return wrapped + '"';
}

} // namespace crescendo
