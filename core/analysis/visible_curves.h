#pragma once

#include "core/results/results.h"

namespace crescendo {

/// Without the hidden ones, and the members of a sweep that `show_best` leaves out.
std::vector<const Curve*> visibleCurves(const Plan& plan, const CaseResults& results);

} // namespace crescendo
