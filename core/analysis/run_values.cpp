#include "core/analysis/run_values.h"

#include "core/support/text.h"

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

const Checkpoint* firstReaching(const RunResult& run, const Reference& reference, const Target& target) {
    const Checkpoint* entry = nullptr;
    for (const Checkpoint& checkpoint : run.withinBudget()) {
        if (entry != nullptr &&
            (!target.mustHold || checkpoint[Quantity::Passes] > holdingFactor * (*entry)[Quantity::Passes])) {
            return entry;
        }
        const double value = reference.value(checkpoint, target.quantity);
        if (value <= target.value && entry == nullptr) {
            entry = &checkpoint;
        } else if (value > target.value) {
            entry = nullptr;
        }
    }
    return entry;
}

double costToTarget(const RunResult& run, const Reference& reference, const Target& target, Quantity cost) {
    const Checkpoint* reached = firstReaching(run, reference, target);
    return reached != nullptr ? (*reached)[cost] : infinity;
}

double valueAtPass(const RunResult& run, const std::string& label, const Reference& reference,
                   Quantity quantity, double pass) {
    // Results that were made without a checkpoint there can serve if one is this near.
    constexpr double nearShare = 0.01;
    const auto passesOf = [](const Checkpoint& checkpoint) { return checkpoint[Quantity::Passes]; };
    const Checkpoint& last = run.trace.back();
    if (run.stop == StopReason::Diverged && passesOf(last) <= pass) {
        return infinity;
    }
    if (passesOf(last) < pass * (1 - epsilon)) {
        throw Unjudgeable(run.stop == StopReason::Budget
                              ? "The budget ends before pass " + formatRounded(pass) + "."
                              : label + " ends at pass " + formatRounded(passesOf(last), 3) + " (" +
                                    std::string(stopReasonName(*run.stop)) + "), before pass " +
                                    formatRounded(pass) + ".");
    }
    const double limit = ceiling(pass * last[Quantity::Gradients] / passesOf(last));
    const auto after = std::ranges::upper_bound(
        run.trace, limit, {}, [](const Checkpoint& checkpoint) { return checkpoint[Quantity::Gradients]; });
    const Checkpoint& before = *std::prev(after);
    const bool isLastIterate =
        after == run.trace.end() || (*after)[Quantity::Iteration] <= before[Quantity::Iteration] + 1;
    if (isLastIterate || passesOf(before) >= pass * (1 - nearShare)) {
        return reference.value(before, quantity);
    }
    if (passesOf(*after) <= pass * (1 + nearShare)) {
        return reference.value(*after, quantity);
    }
    throw Unjudgeable(label + " was not measured at pass " + formatRounded(pass) + "; run it again.");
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
