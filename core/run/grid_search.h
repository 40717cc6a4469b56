#pragma once

#include "core/support/numbers.h"

namespace crescendo {

/// Finds the best position on a line whose values have one valley, such as the logarithm of a step. It works
/// in rounds: it widens the range while the best lies at an end, and then closes in on it.
struct GridSearch {
    double stride = 1;     ///< Between the positions that widen the range.
    double finest = 1;     ///< Closing in ends at multiples of this.
    std::size_t width = 1; ///< How many positions a round can try for about the price of one.
    double lowest = -infinity;
    double highest = infinity;

    /// The next round, or nothing at the end. `tried` is in rising order, and `best` is an index into it.
    Vector next(const Vector& tried, std::size_t best) const;
};

} // namespace crescendo
