#pragma once

#include "core/problems/optimum/optimum.h"

namespace crescendo {

/// The weights and the certificate of the optimum by L-BFGS, for a problem with no second derivatives. Its
/// work is limited, so on a large problem it may end with only the best point that it found.
Optimum solveBySecants(const Problem& problem, const Monitor& monitor);

} // namespace crescendo
