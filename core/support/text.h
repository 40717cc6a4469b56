#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace crescendo {

/// Reads the whole text as a number, whatever the locale. It may be infinite or NaN.
std::optional<double> parseNumber(std::string_view text);

/// The least power of ten that is no smaller, exactly as its decimal form reads.
double powerOfTenAbove(double number);
/// The nearest number with that many significant digits.
double roundedTo(double number, int digits);

/// The shortest text that reads back as the same number.
std::string formatExact(double number);

/// At most `digits` significant digits, as in "0.125" or "3.1e-5".
std::string formatRounded(double number, int digits = 4);

/// Always with an exponent, as in "1.7e-4".
std::string formatScientific(double number, int digits);

/// With commas between thousands, as in "32,561".
std::string formatCount(std::size_t count);

/// A count and its noun, as in "1 row" or "2,000 rows".
std::string counted(std::size_t count, std::string_view noun);

std::string formatBytes(double bytes);

/// For messages: in double quotes, cut short if long, and with control characters replaced.
std::string inQuotes(std::string_view text);

std::string joined(const std::vector<std::string>& words, std::string_view separator = ", ");
/// "a", "a and b", "a, b and c", or beyond `most` of them "a, b and 5 others".
std::string listedInWords(std::vector<std::string> words, std::size_t most);

std::string_view trimmed(std::string_view text);

/// Changes only the letters of ASCII.
std::string lowerCase(std::string_view text);

inline bool isDigit(char c) {
    return c >= '0' && c <= '9';
}

/// The candidate that is the fewest typing slips away from `word`.
std::string nearestWord(std::string_view word, const std::vector<std::string>& candidates);

bool isUtf8(std::string_view text);

/// A cell of text for a CSV file: quoted where needed, and never taken for a formula by a spreadsheet.
std::string csvText(std::string_view text, char separator = ',');

} // namespace crescendo
