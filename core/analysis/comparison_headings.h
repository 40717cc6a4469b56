#pragma once

#include "core/analysis/comparison_table.h"

namespace crescendo {

/// The columns of one problem's table. Which they are depends only on the goal and the test rows.
std::vector<ComparisonTable::Heading> headingsOf(const CaseResults& results, const Comparison& comparison);

} // namespace crescendo
