#pragma once

#include "core/data/column_profile.h"
#include "core/settings/value.h"

#include <optional>
#include <span>

namespace crescendo {

/// Which column of a table its owner most likely wants to predict.
///
/// Columns are ranked by their names, their places and their contents. Under a header, a choice is sure only
/// on evidence that does not depend on the order of the columns.
struct LabelChoice {
    static constexpr std::size_t mostCandidates = 3;

    /// Indices into the profile, the likeliest first; just one if the choice is sure.
    std::vector<std::size_t> candidates;
    std::string reason; ///< Such as "by its name".

    std::size_t column() const { return candidates.front(); }
    bool isGuess() const { return candidates.size() > 1; }
};

/// Nothing if no column can be a label.
std::optional<LabelChoice> chooseLabel(std::span<const ColumnProfile> columns);

/// For a message: its name in quotes, or "column 3".
std::string mentionOf(const ColumnProfile& column);

/// What names a column in the keys `label` and `ignore`: its name if that is its own, or else its position.
Value keyOfColumn(std::span<const ColumnProfile> columns, std::size_t index);

/// Whether that key's value, or one of its items, is the column's name or position.
bool namesColumn(const Value& key, const ColumnProfile& column);

} // namespace crescendo
