#pragma once

#include "core/analysis/run_values.h"
#include "core/analysis/statistics.h"

// How the work to a target depends on the batch size b. The updates follow
//
//     K(b) = K_min·(1 + B/b)
//
// (McCandlish et al. 2018). At the critical batch size B, both the passes and the updates are twice their
// least.
namespace crescendo {

struct CriticalBatch {
    double estimate = notANumber; ///< NaN if fewer than four sizes were measured.
    double low = notANumber;      ///< Of a 95% interval; 0 if the sizes that were measured do not bound it,
    double high = notANumber;     ///< and likewise +∞.
    double fewestUpdates = notANumber;

    bool isBounded() const { return low > 0 && high < infinity; }
    double updatesAt(double batch) const { return fewestUpdates * (1 + estimate / batch); }
};

/// By least squares on log K. The interval holds each B that an F-test of the residuals does not reject, so
/// it covers the luck of the tuning and a poor fit as well as that of the seeds.
CriticalBatch fitCriticalBatch(const Vector& batches, const Vector& updates);

/// What one batch size takes to reach the target, at its tuned step.
struct BatchCost {
    std::size_t probe = 0;
    double batch = 0;
    double step = notANumber;
    double passes = infinity; ///< This and the next are medians over the repeats.
    double updates = infinity;

    bool reaches() const { return passes < infinity; }
};

/// What a batch sweep has found.
struct BatchCurve {
    BatchSweep sweep;
    Target target;
    std::vector<BatchCost> sizes; ///< Those that have finished, the smallest first.
    std::size_t repeats = 0;
    bool isComplete = true;
    CriticalBatch critical; ///< Once it is complete.

    /// The one with the fewest passes; null if none reaches the target.
    const BatchCost* cheapest() const;

    /// The largest size that costs little more than the cheapest; null if none reaches the target.
    const BatchCost* largestCheap() const;

    /// Of the sizes that take fewer passes and fewer updates than these, the one with the fewest updates;
    /// null if there is none.
    const BatchCost* betterThan(double passes, double updates) const;
};

/// One for each of the plan's batch sweeps; none if the comparison has no target.
std::vector<BatchCurve> batchCurvesOf(const Plan& plan, const CaseResults& results);

/// Such as "330 (260 to 420)" or "over 2,000"; empty if it is not known.
std::string criticalBatchText(const CriticalBatch& critical);

} // namespace crescendo
