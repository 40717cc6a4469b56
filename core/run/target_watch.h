#pragma once

#include "core/support/numbers.h"

#include <deque>

namespace crescendo {

/// Finds where a run reaches a target, by the rule of `holdingFactor`, and measures as few iterates as it
/// can.
///
/// It waits until it has all iterates of the earliest stretch that could still hold, and then measures them
/// from the newest backwards. One that is outside the target rules out every stretch that includes it, so
/// those before it are never measured.
class TargetWatch {
public:
    /// The next iterate, at no fewer passes than the last.
    void add(double passes, Vector weights) { iterates_.push_back({passes, std::move(weights)}); }
    /// After the last iterate.
    void end() { hasEnded_ = true; }

    /// The iterate that is to be measured next, so that several watches can share a sweep; null for none.
    const Vector* question();
    void answer(bool isWithin);

    bool hasReached() const { return hasReached_; }
    /// The passes at which it has reached the target, or else the fewest at which it still can; +∞ if none.
    double earliest() const { return iterates_.empty() ? infinity : iterates_.front().passes; }

private:
    struct Iterate {
        double passes = 0;
        Vector weights;
        bool isWithin = false; ///< False until it is measured; one that is outside is dropped.
    };

    std::deque<Iterate> iterates_;
    std::size_t asked_ = 0;
    bool hasEnded_ = false;
    bool hasReached_ = false;
};

} // namespace crescendo
