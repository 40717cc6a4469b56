#include "core/settings/parameter.h"

#include "core/settings/expression.h"
#include "core/support/text.h"

#include <algorithm>

namespace crescendo {
namespace {

bool isWord(const Parameter& parameter, const Value& value) {
    return value.isText() && std::ranges::count(parameter.words, value.text()) > 0;
}

bool isInRange(const Parameter& parameter, const Value& value) {
    return value.isNumber() && parameter.range.contains(value.number());
}

bool isWhole(const Value& value) {
    return value.isNumber() && value.number() == std::floor(value.number());
}

bool arePoints(const Parameter& parameter, const Value& value) {
    if (!value.isList() || value.list().empty()) {
        return false;
    }
    double previous = -1;
    for (const Value& point : value.list()) {
        if (!point.isList() || point.list().size() != 2 || !point.list()[0].isNumber() ||
            point.list()[0].number() < 0 ||
            !Range::strictlyBetween(previous, infinity).contains(point.list()[0].number()) ||
            !isInRange(parameter, point.list()[1])) {
            return false;
        }
        previous = point.list()[0].number();
    }
    return true;
}

bool fits(const Parameter& parameter, const Value& value) {
    const auto allItems = [&](auto test) {
        return value.isList() &&
               std::ranges::all_of(value.list(), [&](const Value& item) { return test(parameter, item); });
    };
    switch (parameter.kind) {
    case Kind::Flag:
        return value.isFlag();
    case Kind::Integer:
        return (isWhole(value) && isInRange(parameter, value)) || isWord(parameter, value);
    case Kind::Number:
        return isInRange(parameter, value);
    case Kind::Formula:
    case Kind::SizeFormula:
        return value.isText() || isInRange(parameter, value);
    case Kind::Choice:
        return isWord(parameter, value);
    case Kind::Text:
        return value.isText();
    case Kind::Path:
        return value.isText() && !value.text().empty();
    case Kind::Color:
        return value.isText() && value.text().size() == 7 && value.text()[0] == '#' &&
               value.text().find_first_not_of("0123456789abcdefABCDEF", 1) == std::string::npos;
    case Kind::Column:
        return value.isText() || (isWhole(value) && Range::between(1, 1e9).contains(value.number()));
    case Kind::Table:
    case Kind::Schedule:
        return value.isTable();
    case Kind::Numbers:
        return allItems(isInRange);
    case Kind::Choices:
        return allItems(isWord);
    case Kind::Names:
        return allItems([](const Parameter&, const Value& item) {
            return item.isText() || (item.isNumber() && std::isfinite(item.number()));
        });
    case Kind::Points:
        return arePoints(parameter, value);
    }
    return false;
}

std::string describe(const Place& place, const Value& value, const std::string& reason) {
    std::string text;
    if (place.index >= 0) {
        text = "[[" + place.section + "]] " + std::to_string(place.index + 1) + ": ";
    } else if (!place.section.empty()) {
        text = "[" + place.section + "] ";
    }
    const std::string shown = value.isText() ? inQuotes(value.text()) : value.toToml();
    text += place.key + (shown.empty() || shown.size() > 80 ? "" : " = " + shown);
    return text + (place.key.empty() ? "" : ": ") + reason;
}

} // namespace

bool Range::contains(double number) const {
    return std::isfinite(number) && (excludesLow ? number > low : number >= low) &&
           (excludesHigh ? number < high : number <= high);
}

std::string Range::describe() const {
    std::vector<std::string> parts;
    if (std::isfinite(low)) {
        parts.push_back((excludesLow ? "above " : "at least ") + formatExact(low));
    }
    if (std::isfinite(high)) {
        parts.push_back((excludesHigh ? "below " : "at most ") + formatExact(high));
    }
    return parts.empty() ? "finite" : joined(parts, " and ");
}

std::string Parameter::expectation() const {
    switch (kind) {
    case Kind::Flag:
        return "true or false";
    case Kind::Integer:
        return (words.empty() ? "" : joined(words) + ", or ") + "a whole number, " + range.describe();
    case Kind::Number:
        return "a number, " + range.describe();
    case Kind::Formula:
    case Kind::SizeFormula:
        return (words.empty() ? "" : joined(words) + ", or ") + "a number or formula, " + range.describe();
    case Kind::Choice:
        return "one of " + joined(words);
    case Kind::Text:
        return "text in quotes";
    case Kind::Path:
        return "a file's path, in quotes";
    case Kind::Color:
        return R"(a colour such as "#0072b2")";
    case Kind::Column:
        return "a column's name, or its position counted from 1";
    case Kind::Schedule:
        return R"(a table such as { kind = "constant", size = 10 })";
    case Kind::Table:
        return "a table such as { rows = 1000 }";
    case Kind::Numbers:
        return "a list of numbers, each " + range.describe();
    case Kind::Choices:
        return "a list taken from " + joined(words);
    case Kind::Names:
        return R"(a list of names or numbers, such as ["age", 3])";
    case Kind::Points:
        return "a list of [place, size] pairs, with the places rising from 0 up and each size " +
               range.describe();
    }
    return {};
}

std::string Parameter::fault(const Value& value) const {
    if (!fits(*this, value)) {
        std::string reason = "must be " + expectation();
        if (kind == Kind::Choice && value.isText()) {
            reason += "; the nearest is " + inQuotes(nearestWord(value.text(), words));
        }
        return reason;
    }
    if ((kind == Kind::Formula || kind == Kind::SizeFormula) && value.isText() && !isWord(*this, value)) {
        try {
            using Names = std::vector<std::string>;
            const Expression parsed(value.text(),
                                    kind == Kind::Formula ? Names{} : Names{"k", "t", "previous"});
        } catch (const InputError& error) {
            return error.what() + (words.empty() ? "" : "; the keywords are " + joined(words));
        }
    }
    return {};
}

const Parameter* findParameter(const Parameters& parameters, std::string_view key) {
    const auto found = std::ranges::find(parameters, key, &Parameter::key);
    return found == parameters.end() ? nullptr : &*found;
}

Place Place::inside(std::string_view innerKey) const {
    return {section, index, (key.empty() ? "" : key + ".") + std::string(innerKey)};
}

SettingError::SettingError(Place place, const Value& value, std::string reason)
    : InputError(describe(place, value, reason)), place_(std::move(place)), reason_(std::move(reason)) {}

} // namespace crescendo
