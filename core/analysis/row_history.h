#pragma once

#include "core/results/results.h"

namespace crescendo {

/// What a row is to a method between two checkpoints.
enum class RowState : std::uint8_t {
    Unseen,
    New,       ///< Used for the first time.
    Resampled, ///< Used again.
    Stale,     ///< Used earlier, but not now.
};

/// For each watched row, in the order of their first uses: its state on the way to each checkpoint after the
/// first.
std::vector<std::vector<RowState>> rowHistoryOf(const RunResult& run);

} // namespace crescendo
