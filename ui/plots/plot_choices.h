#pragma once

#include "core/results/results.h"

namespace crescendo::ui {

/// Whether a plot of that quantity, or of that kind, could show anything of these results. Menus leave out
/// the rest.
bool canPlot(const Results& results, const std::string& quantityOrKind);

} // namespace crescendo::ui
