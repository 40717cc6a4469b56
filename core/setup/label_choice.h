#pragma once

#include "core/data/column_profile.h"
#include "core/settings/value.h"

#include <optional>
#include <span>

namespace crescendo {

/// Which column of a table its owner most likely wants to predict.
///
/// A telling name decides first. Failing that, a first column of a few classes in front of measurements is
/// the label, as in MNIST and many UCI files. Otherwise it is the last column that can be one.
struct LabelChoice {
    std::size_t column = 0; ///< An index into the profile, as is the rival.
    std::string reason;     ///< Such as "by its name".
    std::optional<std::size_t> rival;
};

/// Nothing if no column can be a label.
std::optional<LabelChoice> chooseLabel(std::span<const ColumnProfile> columns);

/// For a message: its name in quotes, or "column 3".
std::string mentionOf(const ColumnProfile& column);

/// What names a column in the keys `label` and `ignore`: its name if that is its own, or else its position.
Value keyOfColumn(std::span<const ColumnProfile> columns, std::size_t index);

} // namespace crescendo
