#pragma once

#include "core/analysis/comparison.h"
#include "core/analysis/critical_batch.h"

// The advice on the batch, in words. It is read off the results alone, so it follows every edit and rerun.
namespace crescendo {

/// The label of the run that is the advice.
inline constexpr const char* recommendedLabel = "Recommended";

struct BatchAdvice {
    std::string text;
    BatchCurve batches;
    std::size_t recommended = 0; ///< Its curve.
};

/// Nothing unless the results have a complete batch sweep, and a run with that label that reaches the target.
std::optional<BatchAdvice> batchAdviceOf(const Plan& plan, const CaseResults& results,
                                         const Comparison& comparison);

/// What the advice minimises: passes × updates^⅕, by repeat; +∞ for one that does not reach the target. Among
/// constant batches, this is least at a fifth of the critical size.
Vector effortsOf(const CaseResults& results, const Comparison& comparison, std::size_t curve);

} // namespace crescendo
