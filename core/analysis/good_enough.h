#pragma once

#include "core/analysis/run_values.h"

namespace crescendo {

/// What "good enough" comes to on one problem.
///
/// A model fitted to n rows has a statistical error H(n), however well it is optimised, so a gap below that
/// gains next to nothing (Daneshmand et al. 2016, section 1.3). Where H(n) is not known, a model is good
/// enough once the test rows cannot tell it from the best that any run has found.
struct GoodEnough {
    enum class Source : std::uint8_t {
        StatisticalError,
        BestTestLoss,
        User,
        // In these cases there is no target, and runs are ranked by their final values.
        NotAsked,
        NoTestRows,
        StartIsWithin,
    };

    Source source = Source::NotAsked;
    Target target; ///< Its value is NaN until it is known.
    double testLossNoise = notANumber;

    bool applies() const { return source < Source::NotAsked; }
    /// A sentence that defines the target.
    std::string meaning() const;
};

GoodEnough goodEnoughFor(const Plan& plan, const CaseResults& results);

} // namespace crescendo
