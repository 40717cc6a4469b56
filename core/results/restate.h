#pragma once

#include "core/results/results.h"

namespace crescendo {

/// The same results under an edited experiment, with other labels, plots or a choice of the runs. Nothing if
/// the edit needs anything that they do not have.
std::optional<Results> restated(const Results& results, const Plan& edited);

} // namespace crescendo
