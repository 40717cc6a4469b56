#pragma once

#include "core/results/results.h"

namespace crescendo {

/// A warning for each tuned setting whose best value is the least or the greatest that it could have had, so
/// that a better one may lie beyond. There is none if the setting allows nothing beyond, or if other values
/// do as well.
std::vector<Caution> cautionsOnTuningEdges(const CaseResults& results);

} // namespace crescendo
