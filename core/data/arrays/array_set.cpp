#include "core/data/arrays/array_set.h"

#include "core/support/text.h"

#include <map>

namespace crescendo {

void takeTextLabels(const std::vector<std::string>& texts, RawData& data) {
    const bool numbers = std::ranges::all_of(
        texts, [](const std::string& text) { return std::isfinite(parseNumber(text).value_or(notANumber)); });
    std::map<std::string, double> codes;
    for (const std::string& text : texts) {
        if (!numbers && codes.try_emplace(text, real(codes.size())).second) {
            data.labelNames.push_back(text);
        }
        data.labels.push_back(numbers ? parseNumber(text).value_or(0) : codes[text]);
    }
}

} // namespace crescendo
