#pragma once

#include "core/data/matrix.h"

#include <optional>

namespace crescendo {

/// The position of the 1 in each row, counted from `first`. Nothing unless every row has just one, with 0 or
/// −1 elsewhere.
std::optional<Vector> classesOfOneHot(const Matrix& matrix, std::size_t first);

} // namespace crescendo
