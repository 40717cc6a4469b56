#include "core/analysis/run_values.h"

namespace crescendo {

double finalValueOf(const RunResult& run, const Reference& reference, Quantity quantity) {
    if (run.stop == StopReason::Diverged) {
        return infinity;
    }
    if (run.trace.empty()) {
        return notANumber;
    }
    return reference.value(run.judged(), quantity);
}

double costToTarget(const RunResult& run, const Reference& reference, Quantity quantity, double target,
                    Quantity cost) {
    for (const Checkpoint& checkpoint : run.withinBudget()) {
        if (reference.value(checkpoint, quantity) <= target) {
            return checkpoint[cost];
        }
    }
    return infinity;
}

double resolutionOf(Quantity quantity, const Reference& reference) {
    // For quantities of the order of 1, sums over rows leave about this much.
    constexpr double normRoundOff = 1e-14;
    if (quantity == Quantity::Gap || quantity == Quantity::BestGap) {
        return gapResolution(reference);
    }
    if (quantity == Quantity::GradientNorm || quantity == Quantity::Distance || quantity == Quantity::Bias) {
        return normRoundOff;
    }
    return quantity == Quantity::Variance ? normRoundOff * normRoundOff : 0;
}

double gapResolution(const Reference& reference) {
    return objectiveResolution(reference.objective);
}

} // namespace crescendo
