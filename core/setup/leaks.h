#pragma once

#include "core/data/dataset.h"

namespace crescendo {

/// The columns of a table that each alone almost determine the label, as indices into its profile.
///
/// In the order of such a column, neighbouring rows have nearly the same label. The measure is Chatterjee's
/// ξ (JASA 116, 2021) on a sample of the training rows, with changes of class in place of steps in rank for
/// classes, and rescaled so that a perfect column has 1.
std::vector<std::size_t> leakingColumns(const Dataset& data, bool classifies);

} // namespace crescendo
