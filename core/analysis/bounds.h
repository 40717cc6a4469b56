#pragma once

#include "core/results/results.h"

namespace crescendo {

/// A curve from the theory of a method.
struct Bound {
    std::string name;
    Quantity quantity = Quantity::Gap;
    bool guaranteed = true; ///< In expectation. Otherwise it is an idealised guide, and its name says so.
    Vector iterations;
    Vector gradients;
    Vector values;
};

struct Theory {
    std::vector<Bound> bounds;
    std::string obstacle; ///< If there are none: the assumption that fails.
};

/// The bounds for a curve, as far as its first repeat has come. The optimum must have been found with
/// the constants of the theory.
Theory theoryOf(const CaseResults& results, const Curve& curve);

} // namespace crescendo
