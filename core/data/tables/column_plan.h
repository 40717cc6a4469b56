#pragma once

#include "core/data/tables/table.h"

#include <map>

namespace crescendo {

/// What becomes of one column of a table.
struct ColumnPlan {
    enum class Use : std::uint8_t { Number, Category, Dropped };
    static constexpr std::size_t none = std::numeric_limits<std::size_t>::max();

    Use use = Use::Number;
    std::string description; ///< Such as "number" or "dropped: dates".

    /// For a category: its values in order, and the value of each staged code and of each number.
    std::vector<std::string> values;
    std::vector<std::size_t> valueOfCode;
    std::map<double, std::size_t> valueOfNumber;

    /// `none` for a value that only the test file has.
    std::size_t valueOf(double cell) const;
};

/// Decides what each column is, the label's too, and adds a warning for everything that it changes or leaves
/// out. Throws an InputError for a word among numbers, and for a column that cannot be the label.
std::vector<ColumnPlan> planColumns(Table& table, const std::vector<ColumnProfile>& profiles);

} // namespace crescendo
