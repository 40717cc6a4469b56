#pragma once

#include "core/data/dataset.h"

namespace crescendo {

/// Up to `most` of that many rows, evenly spread, in an order that is random but always the same.
std::vector<RowIndex> shuffledSample(std::size_t rows, std::size_t most);

LabelledRows rowsAt(const LabelledRows& all, RowSpan chosen);

} // namespace crescendo
