#pragma once

#include "core/results/results.h"

namespace crescendo::ui {

std::string reportTitle(const Results& results);

/// All of a report that follows its figure, as HTML that both browsers and Qt understand.
std::string reportBody(const Results& results);

} // namespace crescendo::ui
