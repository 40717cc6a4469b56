#include "core/setup/label_choice.h"

#include "core/support/numbers.h"
#include "core/support/text.h"

#include <algorithm>
#include <array>
#include <tuple>

namespace crescendo {
namespace {

using Content = ColumnProfile::Content;

enum class Naming : std::uint8_t {
    Plain,
    Hints,   ///< A word that features have too, as in "ticket class" or "type".
    Usual,   ///< Something that people often predict.
    Certain, ///< A word for a label.
};

constexpr std::array certainNames{"label", "labels",  "target",   "class",    "classes",
                                  "y",     "outcome", "survived", "response", "groundtruth"};
constexpr std::array usualNames{"species", "diagnosis", "churn",  "churned",  "exited",  "attrition",
                                "price",   "saleprice", "salary", "charges",  "quality", "cultivar",
                                "variety", "digit",     "letter", "output",   "result",  "medv",
                                "mpg",     "fraud",     "spam",   "sentiment"};
constexpr std::array hintingWords{"label",    "target", "class",  "outcome",
                                  "category", "type",   "status", "price"};

constexpr std::size_t mostNumberedClasses = 30;
constexpr std::size_t mostNamedClasses = 200;

template <class List>
bool isAmong(const List& list, const std::string& word) {
    return std::ranges::count(list, word) > 0;
}

/// In lower case, parted at whatever is no letter or digit, and where a capital follows a small letter.
std::vector<std::string> wordsOf(const std::string& name) {
    std::vector<std::string> words(1);
    unsigned char previous = 0;
    for (const char letter : name) {
        const auto c = static_cast<unsigned char>(letter);
        const bool isPart = std::isalnum(c) != 0 || c >= 0x80;
        if (!isPart || (std::isupper(c) != 0 && std::islower(previous) != 0)) {
            words.emplace_back();
        }
        if (isPart) {
            words.back() += static_cast<char>(std::tolower(c));
        }
        previous = c;
    }
    std::erase(words, "");
    return words;
}

Naming namingOf(const ColumnProfile& column, std::span<const ColumnProfile> all) {
    const std::vector<std::string> words = wordsOf(column.name);
    const std::string whole = joined(words, "");
    const auto isCalledX = [](const ColumnProfile& other) { return lowerCase(other.name) == "x"; };
    if (whole == "y" && &column != &all.back() && std::ranges::any_of(all, isCalledX)) {
        return Naming::Plain; // A coordinate.
    }
    if (isAmong(certainNames, whole)) {
        return Naming::Certain;
    }
    if (isAmong(usualNames, whole)) {
        return Naming::Usual;
    }
    const bool hints =
        !words.empty() && (isAmong(hintingWords, words.front()) || isAmong(hintingWords, words.back()));
    return hints ? Naming::Hints : Naming::Plain;
}

bool holdsClasses(const ColumnProfile& column) {
    constexpr std::size_t leastRowsPerClass = 3;
    const std::size_t most = column.content == Content::Text ? mostNamedClasses : mostNumberedClasses;
    const bool isDiscrete = column.content != Content::Numbers || column.distinct == 2;
    return isDiscrete && column.distinct <= most &&
           (column.distinct == 2 || leastRowsPerClass * column.distinct <= column.present);
}

bool canBeLabel(const ColumnProfile& column) {
    if (column.distinct < 2 || !column.whyUnused().empty()) {
        return false;
    }
    return column.isNumeric() || 2 * column.distinct <= column.present + 2;
}

/// Whether the last column is unlike the measurements before it, as a count of rings is after weights.
bool standsOut(const ColumnProfile& last, std::span<const ColumnProfile* const> between) {
    // A pixel in a corner has few values too, but nearly all of them are the same.
    const bool isBlank = last.distinct > 2 && real(last.commonestCount) > 0.95 * real(last.present);
    const auto isFarRicher = [&](const ColumnProfile* other) { return other->distinct > 3 * last.distinct; };
    return last.content == Content::Text ||
           (last.content == Content::WholeNumbers && !isBlank && last.distinct <= 2 * mostNumberedClasses &&
            2 * std::ranges::count_if(between, isFarRicher) > std::ssize(between));
}

/// Whether the first of the columns is a few classes, and the rest are measurements of one kind.
bool startsWithClasses(std::span<const ColumnProfile* const> columns, bool endsBlank) {
    const ColumnProfile& first = *columns.front();
    const auto rest = columns.subspan(1);
    if (rest.size() < 2 || !holdsClasses(first)) {
        return false;
    }
    const auto isMeasurement = [&](const ColumnProfile* column) {
        return column->isNumeric() &&
               (first.content == Content::Text ? column->distinct > 2
                                               : column->distinct > 2 * first.distinct);
    };
    // Among very many columns, as in pictures, some are all but constant.
    const double neededShare = rest.size() > 50 ? 0.6 : 0.9;
    return real(std::ranges::count_if(rest, isMeasurement)) >= neededShare * real(rest.size()) &&
           (endsBlank || !standsOut(*rest.back(), rest.first(rest.size() - 1)));
}

} // namespace

std::optional<LabelChoice> chooseLabel(std::span<const ColumnProfile> columns) {
    std::vector<const ColumnProfile*> usable;
    for (const ColumnProfile& column : columns) {
        if (canBeLabel(column)) {
            usable.push_back(&column);
        }
    }
    if (usable.empty()) {
        return std::nullopt;
    }
    const ColumnProfile* first = usable.front();
    const ColumnProfile* last = usable.back();
    const auto naming = [&](const ColumnProfile* column) { return namingOf(*column, columns); };
    // Among equal names, the ends of the table are likelier than its middle.
    const auto merit = [&](const ColumnProfile* column) {
        return std::tuple(naming(column), column == last, column == first);
    };
    const ColumnProfile* named = std::ranges::max(usable, {}, merit);
    const bool endsBlank = columns.back().distinct < 2;

    const ColumnProfile* label = last;
    std::string reason = last == &columns.back() ? "the last column" : "the last column that can be one";
    if (naming(named) >= Naming::Usual ||
        (naming(named) == Naming::Hints &&
         (named == last || (holdsClasses(*named) && !holdsClasses(*last))))) {
        label = named;
        reason = "by its name";
    } else if (startsWithClasses(usable, endsBlank)) {
        label = first;
        reason = "a few classes in front of measurements";
    }

    LabelChoice choice{static_cast<std::size_t>(label - columns.data()), reason};
    std::erase(usable, label);
    if (!usable.empty()) {
        const ColumnProfile* next = std::ranges::max(usable, {}, merit);
        const bool isSure = naming(label) == Naming::Certain;
        const bool isClose = naming(next) >= (isSure ? Naming::Certain : Naming::Usual) ||
                             (!isSure && (next == last || naming(next) == Naming::Hints ||
                                          (next == first && holdsClasses(*first))));
        if (isClose) {
            choice.rival = static_cast<std::size_t>(next - columns.data());
        }
    }
    return choice;
}

std::string mentionOf(const ColumnProfile& column) {
    return column.name.empty() ? column.title() : inQuotes(column.name);
}

Value keyOfColumn(std::span<const ColumnProfile> columns, std::size_t index) {
    const std::string name = lowerCase(columns[index].name);
    const auto namesakes = std::ranges::count_if(
        columns, [&](const ColumnProfile& other) { return lowerCase(other.name) == name; });
    return !name.empty() && namesakes == 1 ? Value(columns[index].name)
                                           : Value(real(columns[index].position));
}

} // namespace crescendo
