#pragma once

#include "core/settings/options.h"

namespace crescendo {

/// Ends each message about a column that cannot be the label.
inline constexpr const char* labelAdvice = "set label in [data] (data.label, or --label) to another column";

/// Finds the columns that settings name: by name, by position, or by a range of positions such as "3-7".
class ColumnChoice {
public:
    /// `names` may be empty. Positions count from `firstNumber`.
    ColumnChoice(const Options& options, const std::vector<std::string>& names, std::size_t count,
                 std::size_t firstNumber)
        : options_(options), names_(names), count_(count), firstNumber_(firstNumber) {}

    /// The last one by default.
    std::size_t label() const;
    std::vector<bool> listed(const char* key) const;

    /// Those in `columns`, or all, less those in `ignore`.
    std::vector<bool> used() const;

private:
    /// The first, and one past the last.
    std::pair<std::size_t, std::size_t> find(const char* key, const Value& column) const;

    const Options& options_;
    const std::vector<std::string>& names_;
    std::size_t count_;
    std::size_t firstNumber_;
};

} // namespace crescendo
