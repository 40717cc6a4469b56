#include "core/analysis/critical_batch.h"

#include "core/analysis/good_enough.h"
#include "core/support/text.h"

#include <numbers>
#include <numeric>

namespace crescendo {
namespace {

/// By the model, a batch of B/5 takes this many times the fewest passes (Zhang et al. 2025).
constexpr double acceptedExtraPasses = 1.2;

/// The best fit for one B.
struct FitAtSize {
    double critical = 0;
    double logFewest = 0;
    double squaredError = 0;
};

FitAtSize fitAt(double critical, const Vector& batches, const Vector& updates) {
    Vector offsets;
    for (std::size_t i = 0; i < batches.size(); ++i) {
        offsets.push_back(std::log(updates[i]) - std::log1p(critical / batches[i]));
    }
    FitAtSize fit{critical, std::reduce(offsets.begin(), offsets.end()) / real(offsets.size())};
    for (const double offset : offsets) {
        fit.squaredError += std::pow(offset - fit.logFewest, 2);
    }
    return fit;
}

/// The model has the passes only rise with the batch. Where they first fall, as with Adam on a network, the
/// small sizes are left out.
CriticalBatch fitToCurve(const BatchCurve& curve) {
    constexpr double clearlyMorePasses = 1.5;
    const BatchCost* cheapest = curve.cheapest();
    Vector batches;
    Vector updates;
    for (const BatchCost& size : curve.sizes) {
        if (size.reaches() &&
            (size.batch >= cheapest->batch || size.passes <= clearlyMorePasses * cheapest->passes)) {
            batches.push_back(size.batch);
            updates.push_back(size.updates);
        }
    }
    return fitCriticalBatch(batches, updates);
}

BatchCurve batchCurveOf(const BatchSweep& sweep, Target target, const CaseResults& results) {
    const Reference reference = results.reference();
    target.value = results.batchProbes.at(sweep.firstProbe).spec.target.value_or(target.value);
    BatchCurve curve{sweep, target};
    for (std::size_t p = sweep.firstProbe; p < sweep.firstProbe + sweep.sizes; ++p) {
        const Curve& probe = results.batchProbes.at(p);
        const double batch = probe.member().settings["batch"].number();
        if (batch > real(results.definition.rows)) {
            break;
        }
        if (!probe.result || !probe.result->complete()) {
            curve.isComplete = false;
            continue;
        }
        const auto toTarget = [&](Quantity cost) {
            return median(overRepeats(*probe.result, [&](const RunResult& run) {
                return costToTarget(run, reference, target, cost);
            }));
        };
        // A start within the target tells nothing about the batch.
        if (toTarget(Quantity::Iteration) > 0) {
            curve.sizes.push_back(
                {p, batch, probe.result->step, toTarget(Quantity::Passes), toTarget(Quantity::Iteration)});
        }
        curve.repeats = probe.result->repeats.size();
    }
    if (curve.isComplete) {
        curve.critical = fitToCurve(curve);
    }
    return curve;
}

} // namespace

CriticalBatch fitCriticalBatch(const Vector& batches, const Vector& updates) {
    constexpr std::size_t fewestSizes = 4;
    constexpr double octavesBeyond = 3; // So far outside the sizes, one B fits about as well as another.
    constexpr double stepsPerOctave = 32;
    if (batches.size() < fewestSizes) {
        return {};
    }
    const double first = std::log2(std::ranges::min(batches)) - octavesBeyond;
    const double last = std::log2(std::ranges::max(batches)) + octavesBeyond;
    std::vector<FitAtSize> fits;
    for (int k = 0; first + k / stepsPerOctave <= last; ++k) {
        fits.push_back(fitAt(std::exp2(first + k / stepsPerOctave), batches, updates));
    }
    const auto best = std::ranges::min_element(fits, {}, &FitAtSize::squaredError);
    const std::size_t degrees = batches.size() - 2;
    const double t = studentCritical(0.05, degrees);
    const auto isRejected = [&](const FitAtSize& fit) {
        return fit.squaredError > best->squaredError * (1 + t * t / real(degrees));
    };
    const auto below = std::find_if(std::reverse_iterator(best), fits.rend(), isRejected);
    const auto above = std::find_if(best, fits.end(), isRejected);
    return {.estimate = best->critical,
            .low = below == fits.rend() ? 0 : below->critical,
            .high = above == fits.end() ? infinity : above->critical,
            .fewestUpdates = std::exp(best->logFewest)};
}

const BatchCost* BatchCurve::cheapest() const {
    const auto found = std::ranges::min_element(sizes, {}, &BatchCost::passes);
    return found != sizes.end() && found->reaches() ? &*found : nullptr;
}

const BatchCost* BatchCurve::betterThan(double passes, double updates) const {
    const BatchCost* best = nullptr;
    for (const BatchCost& size : sizes) {
        if (size.passes < passes && size.updates < updates) {
            best = &size;
            updates = size.updates;
        }
    }
    return best;
}

/// The fit proposes the size nearest to B/5, since single measurements are noisy. It must also have been
/// cheap.
const BatchCost* BatchCurve::largestCheap() const {
    constexpr double noiseOfPasses = 1.12;
    const BatchCost* chosen = cheapest();
    if (chosen == nullptr) {
        return nullptr;
    }
    const bool isFitted = critical.low > 0;
    const double mostPasses = chosen->passes * acceptedExtraPasses * (isFitted ? noiseOfPasses : 1);
    const double mostRows =
        isFitted ? std::numbers::sqrt2 * (acceptedExtraPasses - 1) * critical.estimate : infinity;
    for (const BatchCost& size : sizes) {
        if (size.batch > chosen->batch && size.batch <= mostRows && size.passes <= mostPasses) {
            chosen = &size;
        }
    }
    return chosen;
}

std::vector<BatchCurve> batchCurvesOf(const Plan& plan, const CaseResults& results) {
    std::vector<BatchCurve> curves;
    if (plan.batchSweeps.empty() || results.batchProbes.size() != plan.batchProbes.size()) {
        return curves;
    }
    const GoodEnough goodEnough = goodEnoughFor(plan, results);
    if (!goodEnough.applies() || std::isnan(goodEnough.target.value)) {
        return curves;
    }
    for (const BatchSweep& sweep : plan.batchSweeps) {
        curves.push_back(batchCurveOf(sweep, goodEnough.target, results));
    }
    return curves;
}

std::string criticalBatchText(const CriticalBatch& critical) {
    const auto rows = [](double batch) {
        return formatCount(static_cast<std::size_t>(std::max(1.0, std::round(roundedTo(batch, 2)))));
    };
    if (critical.isBounded()) {
        return rows(critical.estimate) + " (" + rows(critical.low) + " to " + rows(critical.high) + ")";
    }
    if (critical.low > 0) {
        return "over " + rows(critical.low);
    }
    return critical.high < infinity ? "at most " + rows(critical.high) : "";
}

} // namespace crescendo
