#pragma once

#include "core/results/results.h"

namespace crescendo::ui {

std::string reportTitle(const Results& results);

/// All of a report that follows its figure, as HTML that both browsers and Qt understand.
std::string reportBody(const Results& results);

/// As HTML: the answer and its warnings, which stand between the title and the figure.
std::string reportAnswer(const Results& results);

} // namespace crescendo::ui
