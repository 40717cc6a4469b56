#include "core/setup/label_names.h"

#include "core/data/tables/column_names.h"
#include "core/support/text.h"

#include <algorithm>
#include <array>

namespace crescendo {
namespace {

constexpr std::array certainNames{"label", "labels", "target", "y", "outcome", "groundtruth", "classlabel"};
constexpr std::array likelyNames{"class", "classes", "survived", "response"};
constexpr std::array usualNames{"species", "diagnosis", "churn",  "churned",  "exited",  "attrition",
                                "price",   "saleprice", "salary", "charges",  "quality", "cultivar",
                                "variety", "digit",     "letter", "output",   "result",  "medv",
                                "mpg",     "fraud",     "spam",   "sentiment"};
constexpr std::array faintWords{"class", "response", "category", "type",    "status", "value", "score",
                                "grade", "rating",   "sales",    "default", "is",     "has"};
constexpr std::array classWords{"class", "classes", "label", "labels", "digit", "category", "code", "type"};

template <class List>
bool isAmong(const List& list, const std::string& word) {
    return std::ranges::count(list, word) > 0;
}

} // namespace

Naming namingOf(const std::string& name) {
    const std::vector<std::string> words = wordsOfName(name);
    // With a number, as in "y2" or "class_1", it is one of a series.
    const std::string whole = std::ranges::any_of(name, isDigit) ? name : joined(words, "");
    if (isAmong(certainNames, whole)) {
        return Naming::Certain;
    }
    if (isAmong(likelyNames, whole)) {
        return Naming::Likely;
    }
    if (isAmong(usualNames, whole)) {
        return Naming::Usual;
    }
    const auto isStrong = [](const std::string& word) {
        return word.size() > 1 && (isAmong(certainNames, word) || isAmong(usualNames, word));
    };
    if (std::ranges::any_of(words, isStrong)) {
        return Naming::Partly;
    }
    const auto isFaint = [](const std::string& word) { return isAmong(faintWords, word); };
    return std::ranges::any_of(words, isFaint) ? Naming::Faint : Naming::Plain;
}

bool namesClasses(const std::string& name) {
    const std::vector<std::string> words = wordsOfName(name);
    return !words.empty() && isAmong(classWords, words.back());
}

} // namespace crescendo
