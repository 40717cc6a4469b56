#include "core/data/tables/column_names.h"

#include "core/support/text.h"

#include <algorithm>

namespace crescendo {

std::vector<std::string> wordsOfName(std::string_view name, Digits digits) {
    const auto isSmall = [&](char c) {
        return (c >= 'a' && c <= 'z') || (digits == Digits::Keep && isDigit(c));
    };
    const auto isCapital = [](char c) { return c >= 'A' && c <= 'Z'; };
    std::vector<std::string> words;
    char previous = ' ';
    for (const char c : name) {
        if (isSmall(c) || isCapital(c)) {
            const bool continues = isCapital(previous) || (isSmall(previous) && isSmall(c));
            words.resize(words.size() + (continues ? 0 : 1));
            words.back() += c;
        }
        previous = c;
    }
    std::ranges::transform(words, words.begin(), lowerCase);
    return words;
}

} // namespace crescendo
