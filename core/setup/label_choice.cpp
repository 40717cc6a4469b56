#include "core/setup/label_choice.h"

#include "core/setup/label_names.h"
#include "core/support/numbers.h"
#include "core/support/text.h"

#include <algorithm>
#include <array>

namespace crescendo {
namespace {

using Content = ColumnProfile::Content;

using Columns = std::span<const ColumnProfile* const>;

constexpr std::size_t mostNumberedClasses = 30;
constexpr std::size_t mostNamedClasses = 200;
constexpr std::size_t manyColumns = 50;

/// Whether whole numbers lie close together, as the codes of classes do and a few shades of grey do not.
bool isCompact(const ColumnProfile& column) {
    return column.greatest - column.least < 3 * real(column.distinct);
}

bool holdsClasses(const ColumnProfile& column) {
    constexpr std::size_t leastRowsPerClass = 3;
    const std::size_t most = column.content == Content::Text ? mostNamedClasses : mostNumberedClasses;
    const bool isDiscrete = column.content == Content::Text || column.distinct == 2 ||
                            (column.content == Content::WholeNumbers && isCompact(column));
    return isDiscrete && column.distinct <= most &&
           (column.distinct == 2 || leastRowsPerClass * column.distinct <= column.present);
}

bool canBeLabel(const ColumnProfile& column) {
    if (column.distinct < 2 || !column.whyUnused().empty()) {
        return false;
    }
    return column.isNumeric() || 2 * column.distinct <= column.present + 2;
}

/// Nearly always the same number, and no flag.
bool isNearlyBlank(const ColumnProfile& column) {
    constexpr double nearlyAlways = 0.9;
    const bool isFlag = column.distinct == 2 && isCompact(column) && column.content == Content::WholeNumbers;
    return column.isNumeric() && !isFlag &&
           real(column.commonestCount) >= nearlyAlways * real(column.present);
}

std::vector<const ColumnProfile*> possibleLabels(std::span<const ColumnProfile> columns) {
    // A few nearly blank columns can be claims or losses. A crowd of them are pixels or word counts.
    constexpr int fewestOfCrowd = 10;
    const bool hasCrowd = std::ranges::count_if(columns, isNearlyBlank) >= fewestOfCrowd;
    std::vector<const ColumnProfile*> possible;
    for (const ColumnProfile& column : columns) {
        const bool isPixel = hasCrowd && isNearlyBlank(column) && namingOf(column.name) < Naming::Partly;
        if (canBeLabel(column) && !isPixel) {
            possible.push_back(&column);
        }
    }
    return possible;
}

/// Whether the last column is unlike the measurements before it, as a count of rings is after weights.
bool standsOut(const ColumnProfile& last, Columns between) {
    const auto isFarRicher = [&](const ColumnProfile* other) { return other->distinct > 3 * last.distinct; };
    return last.content == Content::Text ||
           (last.content == Content::WholeNumbers && isCompact(last) &&
            last.distinct <= 2 * mostNumberedClasses &&
            2 * std::ranges::count_if(between, isFarRicher) > std::ssize(between));
}

/// Whether the first of the columns is a few classes, and the rest are measurements of one kind.
bool startsWithClasses(Columns columns, bool endsBlank) {
    const ColumnProfile& first = *columns.front();
    const auto rest = columns.subspan(1);
    if (rest.size() < 2 || !holdsClasses(first)) {
        return false;
    }
    const auto isMeasurement = [&](const ColumnProfile* column) {
        const bool isRicher = column->distinct > 2 * (first.content == Content::Text ? 1 : first.distinct);
        const bool isFlagOfMany = column->distinct == 2 && first.distinct > 2 && rest.size() > manyColumns;
        return column->isNumeric() && (isRicher || isFlagOfMany || !holdsClasses(*column));
    };
    // Among very many columns, as in pictures, some are all but constant.
    const double neededShare = rest.size() > manyColumns ? 0.6 : 0.9;
    return real(std::ranges::count_if(rest, isMeasurement)) >= neededShare * real(rest.size()) &&
           (endsBlank || !standsOut(*rest.back(), rest.first(rest.size() - 1)));
}

/// What speaks for one column.
struct Evidence {
    const ColumnProfile* column = nullptr;
    Naming naming = Naming::Plain;
    bool isFirst = false;
    bool isLast = false;
    bool leadsMeasurements = false;
    bool isOnlyClasses = false; ///< All the other columns, three or more, are quantities.

    int points() const {
        constexpr std::array forNaming{0, 2, 6, 7, 12, 16};
        const auto count = [](bool holds, int worth) { return holds ? worth : 0; };
        return forNaming.at(static_cast<std::size_t>(naming)) + count(isFirst, 1) + count(isLast, 4) +
               count(leadsMeasurements, 5) + count(holdsClasses(*column), 1) +
               count(column->distinct == 2, 1);
    }

    std::string reason() const {
        if (naming >= Naming::Partly) {
            return "by its name";
        }
        if (leadsMeasurements) {
            return "a few classes in front of measurements";
        }
        return isLast ? "the last column that can be one" : "by its name and its values";
    }
};

bool isNumbered(const ColumnProfile* column) {
    return !column->name.empty() && isDigit(column->name.back());
}

/// The one column that is not among those named like x1, x2, x3; null unless there is just one.
const ColumnProfile* besideSeries(Columns all) {
    constexpr std::size_t shortestSeries = 3;
    if (all.size() <= shortestSeries || std::ranges::count_if(all, isNumbered) + 1 != std::ssize(all)) {
        return nullptr;
    }
    const ColumnProfile* other = *std::ranges::find_if_not(all, isNumbered);
    return other->name.empty() ? nullptr : other;
}

Naming namingAmong(const ColumnProfile& column, Columns all, bool standsBesideSeries) {
    const auto isCalledX = [](const ColumnProfile* other) { return lowerCase(other->name) == "x"; };
    if (lowerCase(column.name) == "y" && all.size() > 2 && std::ranges::any_of(all, isCalledX)) {
        return Naming::Faint; // It may be a coordinate.
    }
    return std::max(namingOf(column.name), standsBesideSeries ? Naming::Usual : Naming::Plain);
}

std::vector<Evidence> evidenceOn(Columns possible, bool endsBlank) {
    constexpr std::size_t fewestQuantities = 3;
    const auto isClasses = [](const ColumnProfile* column) { return holdsClasses(*column); };
    const bool oneHasClasses =
        possible.size() > fewestQuantities && std::ranges::count_if(possible, isClasses) == 1;
    const ColumnProfile* unnumbered = besideSeries(possible);
    std::vector<Evidence> all;
    for (const ColumnProfile* column : possible) {
        all.push_back({.column = column,
                       .naming = namingAmong(*column, possible, column == unnumbered),
                       .isOnlyClasses = oneHasClasses && isClasses(column)});
    }
    all.front().isFirst = true;
    all.front().leadsMeasurements = startsWithClasses(possible, endsBlank);
    all.back().isLast = true;
    return all;
}

bool isSure(const Evidence& one, std::span<const Evidence> all) {
    const auto isAloneFrom = [&](Naming level) {
        return std::ranges::none_of(
            all, [&](const Evidence& other) { return other.column != one.column && other.naming >= level; });
    };
    switch (one.naming) {
    case Naming::Certain:
        return isAloneFrom(Naming::Certain);
    case Naming::Likely:
        return isAloneFrom(Naming::Usual);
    case Naming::Usual:
        return one.isOnlyClasses && isAloneFrom(Naming::Partly);
    default:
        // Without a header, its place is all that a column has for a name. Two classes in front may be a sex.
        return one.column->name.empty() && one.isOnlyClasses && isAloneFrom(Naming::Faint) &&
               (one.isLast || (one.leadsMeasurements && one.column->distinct > 2));
    }
}

} // namespace

std::optional<LabelChoice> chooseLabel(std::span<const ColumnProfile> columns) {
    const std::vector<const ColumnProfile*> possible = possibleLabels(columns);
    if (possible.empty()) {
        return std::nullopt;
    }
    std::vector<Evidence> ranked = evidenceOn(possible, columns.back().distinct < 2);
    const auto sure = std::ranges::find_if(ranked, [&](const Evidence& one) { return isSure(one, ranked); });
    if (sure != ranked.end()) {
        ranked = {*sure};
    }
    // Of two with equal points, the later is the likelier.
    std::ranges::reverse(ranked);
    std::ranges::stable_sort(ranked, std::greater(), &Evidence::points);
    ranked.resize(std::min(ranked.size(), LabelChoice::mostCandidates));
    LabelChoice choice{.reason = ranked.front().reason()};
    for (const Evidence& one : ranked) {
        choice.candidates.push_back(static_cast<std::size_t>(one.column - columns.data()));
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

bool namesColumn(const Value& key, const ColumnProfile& column) {
    return !key.empty() && std::ranges::any_of(key.items(), [&](const Value& item) {
        return item == Value(real(column.position)) ||
               lowerCase(item.toPlainText()) == lowerCase(column.title());
    });
}

} // namespace crescendo
