#include "core/run/target_watch.h"

#include "core/results/results.h"
#include "core/support/errors.h"

namespace crescendo {

const Vector* TargetWatch::question() {
    const double endOfStretch = holdingFactor * earliest();
    if (iterates_.empty() || !(hasEnded_ || iterates_.back().passes > endOfStretch)) {
        return nullptr;
    }
    for (asked_ = iterates_.size(); asked_-- > 0;) {
        if (const Iterate& iterate = iterates_[asked_]; iterate.passes <= endOfStretch && !iterate.isWithin) {
            return &iterate.weights;
        }
    }
    hasReached_ = true;
    return nullptr;
}

void TargetWatch::answer(bool isWithin) {
    invariant(asked_ < iterates_.size(), "an answer follows a question");
    if (isWithin) {
        iterates_[asked_].isWithin = true;
        iterates_[asked_].weights = Vector();
    } else {
        iterates_.erase(iterates_.begin(), iterates_.begin() + static_cast<std::ptrdiff_t>(asked_ + 1));
    }
}

} // namespace crescendo
