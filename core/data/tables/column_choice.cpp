#include "core/data/tables/column_choice.h"

#include "core/data/files/decoding.h"
#include "core/support/text.h"

namespace crescendo {

std::pair<std::size_t, std::size_t> ColumnChoice::find(const char* key, const Value& column) const {
    const std::string text = column.toPlainText();
    for (const auto spell : {composed, folded}) {
        const auto matches = [&, wanted = spell(text)](const std::string& name) {
            return column.isText() && spell(name) == wanted;
        };
        if (const auto count = std::ranges::count_if(names_, matches); count > 1) {
            options_.refuse(key, "several columns are called " + inQuotes(text) + "; give a position");
        } else if (count == 1) {
            const auto position =
                static_cast<std::size_t>(std::ranges::find_if(names_, matches) - names_.begin());
            return {position, position + 1};
        }
    }
    const std::size_t dash = text.find('-', 1);
    const double first = parseNumber(text.substr(0, dash)).value_or(-1) - real(firstNumber_);
    const double last = dash == std::string::npos
                            ? first
                            : parseNumber(text.substr(dash + 1)).value_or(-1) - real(firstNumber_);
    if (!(first >= 0 && first <= last && last < real(count_)) || first != std::floor(first) ||
        last != std::floor(last)) {
        options_.refuse(
            key,
            "there is no column " + inQuotes(text) + "; positions run from " + std::to_string(firstNumber_) +
                " to " + std::to_string(firstNumber_ + count_ - 1) +
                (names_.empty() ? "" : ", and the nearest name is " + inQuotes(nearestWord(text, names_))));
    }
    return {static_cast<std::size_t>(first), static_cast<std::size_t>(last) + 1};
}

std::size_t ColumnChoice::label() const {
    if (!options_.given("label")) {
        return count_ - 1;
    }
    const auto [first, end] = find("label", options_.value("label"));
    if (end != first + 1) {
        options_.refuse("label", "must be one column");
    }
    return first;
}

std::vector<bool> ColumnChoice::listed(const char* key) const {
    std::vector<bool> marks(count_);
    for (const Value& column : options_.given(key) ? options_.value(key).list() : Value::List()) {
        const auto [first, end] = find(key, column);
        std::fill(marks.begin() + static_cast<std::ptrdiff_t>(first),
                  marks.begin() + static_cast<std::ptrdiff_t>(end), true);
    }
    return marks;
}

std::vector<bool> ColumnChoice::used() const {
    std::vector<bool> marks = listed("columns");
    const std::vector<bool> ignored = listed("ignore");
    const bool all = !options_.given("columns");
    for (std::size_t c = 0; c < count_; ++c) {
        marks[c] = (all || marks[c]) && !ignored[c];
    }
    return marks;
}

} // namespace crescendo
