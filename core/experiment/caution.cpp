#include "core/experiment/caution.h"

#include "core/support/markup.h"
#include "core/support/text.h"

#include <algorithm>

namespace crescendo {

std::string Remedy::asOptions() const {
    std::vector<std::string> options;
    options.reserve(settings.size());
    for (const std::string& setting : settings) {
        const bool isPlain = std::ranges::all_of(setting, [](unsigned char c) {
            return std::isalnum(c) != 0 ||
                   std::string_view("=._-").find(static_cast<char>(c)) != std::string_view::npos;
        });
        options.push_back("--set " + (isPlain ? setting : shellWord(setting)));
    }
    return joined(options, " ");
}

std::string Caution::withRemedy() const {
    return remedy ? text + " " + remedy->title + " with " + remedy->asOptions() : text;
}

} // namespace crescendo
