#pragma once

#include "core/data/dataset.h"

namespace crescendo {

// What suits a data set, judged from its rows as they are in the file.

struct Suggestion {
    std::string value;
    std::string reason;
    std::string rival; ///< Another value that the data allow as well; empty if there is no doubt.
};

/// A word for `loss`.
Suggestion suitableLoss(const Dataset& data);

/// A word for `scale`. It keeps sparse data sparse.
Suggestion suitableScaling(const Dataset& data);

/// Whether a model without an intercept would spend its weights on the labels' mean, or could not fit it at
/// all.
bool needsIntercept(const Dataset& data, bool classifies);

} // namespace crescendo
