#pragma once

#include "core/support/numbers.h"

namespace crescendo {

/// The L-BFGS approximation H from the latest curvature pairs (s, y), on the initial matrix (sᵀy/yᵀy)·I.
/// The vectors that it is given may grow, up to `dimension`; earlier pairs then count as ending in zeros.
class InverseHessian {
public:
    InverseHessian(std::size_t dimension, std::size_t memory);

    /// Takes s = w' − w and y = g' − g, unless sᵀy is not safely positive.
    void update(const Vector& w, const Vector& newW, const Vector& g, const Vector& newG);

    /// direction = −H·gradient, by the two-loop recursion.
    void descend(const Vector& gradient, Vector& direction);

    bool empty() const { return count_ == 0; }
    void clear() { count_ = 0; }

private:
    struct Pair {
        Vector s;
        Vector y;
        double product = 0; ///< sᵀy
        double share = 0;   ///< Passed from the first loop to the second.
    };

    /// 0 is the newest.
    Pair& pair(std::size_t age) { return pairs_[(newest_ + pairs_.size() - age) % pairs_.size()]; }

    std::vector<Pair> pairs_; ///< A ring with one spare, in which a new pair is tried.
    std::size_t newest_ = 0;
    std::size_t count_ = 0;
    double scale_ = 1;
};

} // namespace crescendo
