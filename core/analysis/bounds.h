#pragma once

#include "core/methods/interface/theory.h"
#include "core/results/results.h"

namespace crescendo {

struct Theory {
    std::vector<Bound> bounds;
    std::string obstacle; ///< If there are none: the assumption that fails.
};

/// The bounds for a curve, as far as its first repeat has come. The optimum must have been found with
/// the constants of the theory.
Theory theoryOf(const CaseResults& results, const Curve& curve);

} // namespace crescendo
