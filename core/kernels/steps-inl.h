// What all step kernels share. Highway includes this once for each instruction set.
#if defined(CRESCENDO_STEPS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef CRESCENDO_STEPS_INL
#undef CRESCENDO_STEPS_INL
#else
#define CRESCENDO_STEPS_INL
#endif

#include "core/kernels/implicit_slope.h"
#include "core/kernels/losses-inl.h"
#include "core/kernels/steps.h"

HWY_BEFORE_NAMESPACE();
namespace crescendo::kernels::HWY_NAMESPACE {

/// The iterate's arrays as plain pointers, which the compiler can keep in registers. Absent ones are null.
struct Arrays {
    explicit Arrays(Iterate& iterate)
        : weights(iterate.weights.data()),
          sum(iterate.sum.data()),
          centre(iterate.centre.data()),
          total(iterate.total.data()),
          table(iterate.table.data()),
          rowWeights(iterate.rowWeights),
          direction(iterate.direction.data()),
          scales(iterate.stepScales.data()) {}

    double* weights;
    double* sum;
    const double* centre;
    double* total;
    double* table;
    const double* rowWeights;
    double* direction;
    const double* scales;
};

/// Turns a row's scores, still without the intercept, into its factors in D, and updates the table.
template <bool Wide>
HWY_INLINE void rowFactors(const Model& model, const Arrays& arrays, StepKind kind, RowIndex row,
                           double* scores) {
    const std::size_t columns = Wide ? model.columns : 1;
    if (model.intercept) {
        const double* intercept = arrays.weights + model.interceptOffset();
        for (std::size_t c = 0; c < (Wide ? model.width : 1); ++c) {
            scores[c] += intercept[c];
        }
    }
    rowSlopes<Wide>(model, row, scores);
    if (kind == StepKind::Plain) {
        return;
    }
    if (HWY_UNLIKELY(kind == StepKind::Weighted)) {
        for (std::size_t c = 0; c < columns; ++c) {
            scores[c] *= arrays.rowWeights[row];
        }
        return;
    }
    double* HWY_RESTRICT stored = arrays.table + row * columns;
    if (kind == StepKind::Admit) {
        std::copy_n(stored, columns, scores);
        return;
    }
    const bool replaces = kind == StepKind::Table;
    for (std::size_t c = 0; c < columns; ++c) {
        const double slope = scores[c];
        scores[c] = slope - stored[c];
        stored[c] = replaces ? slope : stored[c];
    }
}

/// rowFactors() for a Recursive step. The step before was w = w′ − α(A + λw′), which gives the scores at w′.
template <bool Wide>
HWY_INLINE void recursiveFactors(Iterate& iterate, const Step& step, RowIndex row, double* scores,
                                 double* sumScores) {
    const Model& model = iterate.model;
    const std::size_t width = Wide ? model.width : 1;
    const double size = std::exchange(iterate.latestSize, step.size);
    const double unshrink = 1 / (1 - size * iterate.l2);
    double* before = sumScores;
    for (std::size_t c = 0; c < width; ++c) {
        before[c] = unshrink * (scores[c] + size * sumScores[c]);
        if (model.intercept) {
            const std::size_t at = model.interceptOffset() + c;
            scores[c] += iterate.weights[at];
            before[c] += iterate.weights[at] + size * iterate.sum[at];
        }
    }
    rowSlopes<Wide>(model, row, scores);
    rowSlopes<Wide>(model, row, before);
    const double weight = iterate.rowWeights != nullptr ? iterate.rowWeights[row] : 1;
    for (std::size_t c = 0; c < width; ++c) {
        scores[c] = weight * (scores[c] - before[c]);
    }
}

/// The logistic loss near a score t, as seen by the equation h(t) = t − score + reach·ℓ′(t) = 0. Its
/// derivatives are polynomials in its slope, so steps of higher order need no more evaluations than
/// Newton's.
class LogisticExpansion {
public:
    HWY_INLINE LogisticExpansion(double slope, double target, double reach)
        : slope_(slope),
          curvature_(-slope * (target + slope)),
          inverseRise_(1 / (1 - (reach * slope) * (target + slope))),
          bend_(-curvature_ * (target / 2 + slope) * inverseRise_),
          skew_(-target - 2 * slope),
          reach_(reach) {}

    HWY_INLINE double newtonMove(double excess) const { return -excess * inverseRise_; }

    /// Chebyshev's step. Far from the root the correction is no guide, so it at most halves the move.
    HWY_INLINE double correctedMove(double newton) const {
        return newton * std::max(1 - (reach_ * bend_) * newton, 0.5);
    }

    /// What the slope gains on the way to the root, by reverting the Taylor series of h to fifth order. Only
    /// the last line depends on the weights, so the processor works out the rest ahead.
    HWY_INLINE double slopeChange(double newton) const {
        // gₖ is the coefficient of the slope's series over h′, and aₖ = reach·gₖ that of h/h′.
        const double q = curvature_;
        const double unit = q * inverseRise_;
        const double g2 = bend_;
        const double g3 = unit * (1.0 / 6 - q);
        const double g4 = unit * skew_ * (1.0 / 24 - q / 2);
        const double g5 = unit * (1.0 / 120 + q * (q - 0.25));
        const double a2 = reach_ * g2;
        const double a3 = reach_ * g3;
        const double third = g3 - 2 * a2 * g2;
        const double fourth = g4 + 5 * a2 * (a2 * g2 - g3);
        const double fifth = g5 - 3 * a3 * g3 - a2 * (6 * g4 + a2 * (14 * a2 * g2 - 21 * g3));
        const double square = newton * newton;
        return newton * q + square * ((g2 + newton * third) + square * (fourth + newton * fifth));
    }

private:
    double slope_;
    double curvature_;
    double inverseRise_; ///< 1/h′
    double bend_;        ///< ℓ‴/2h′
    double skew_;        ///< ℓ‴/ℓ″
    double reach_;
};

/// implicitSlope() for the logistic loss. It starts from the row's last solution, a score t with the stored
/// slope, so the first step is free, and is often all that is needed. `drifted` is where the score would
/// end if the slope stayed the same, and `t` becomes the new solution.
HWY_INLINE double implicitLogisticSlope(const Model& model, double target, double drifted, double reach,
                                        double stored, double& t) {
    constexpr double longestBySeries = 0.03; // The error that is left is its sixth power, over some hundreds.
    constexpr double shortestFromStored =
        1e-7; // Near the optimum, an evaluation clears the errors that have added up.
    constexpr int mostTrials = 6;
    const hn::CappedTag<double, 2> d;
    const double score = drifted + reach * stored;
    const LogisticExpansion last(stored, target, reach);
    const double firstMove = last.newtonMove(t - drifted);
    if (std::abs(firstMove) < longestBySeries && std::abs(firstMove) > shortestFromStored && stored != 0) {
        const double change = last.slopeChange(firstMove);
        t = drifted - reach * change;
        return stored + change;
    }
    double at = t + last.correctedMove(firstMove);
    for (int trial = 0; trial < mostTrials; ++trial) {
        const double slope = hn::GetLane(logisticSlopes(d, hn::Set(d, at), hn::Set(d, target)));
        const LogisticExpansion here(slope, target, reach);
        const double newton = here.newtonMove((at - score) + reach * slope);
        if (HWY_LIKELY(std::abs(newton) < longestBySeries)) {
            const double solution = slope + here.slopeChange(newton);
            t = score - reach * solution;
            return solution;
        }
        at += here.correctedMove(newton);
    }
    const double slope = implicitSlope(model.scalarLoss(), target, score, reach, stored);
    t = score - reach * slope;
    return slope;
}

/// What Proximal steps use of an iterate, in a copy that no store can seem to change.
struct ProximalArrays {
    explicit ProximalArrays(Iterate& iterate)
        : l2(iterate.l2),
          weights(iterate.weights.data()),
          sum(iterate.sum.data()),
          table(iterate.table.data()),
          squaredNorms(iterate.squaredNorms.data()),
          lastScores(iterate.lastScores.data()) {}

    HWY_INLINE void prefetch(RowIndex row) const {
        __builtin_prefetch(squaredNorms + row);
        __builtin_prefetch(lastScores + row);
    }

    double l2;
    const double* weights;
    const double* sum;
    double* table;
    const double* squaredNorms;
    double* lastScores;
};

/// rowFactors() for a Proximal step: w ← w − α′(λw + sumWeight·A + (s − stored)·a), with the slope s at the
/// new w. `size` is α′, and `drifted` the row's score after that step if s = stored, without the intercept.
HWY_INLINE double proximalFactor(const Model& model, const ProximalArrays& iterate, const Step& step,
                                 double size, RowIndex row, double drifted) {
    double reach = size * iterate.squaredNorms[row];
    if (model.intercept) {
        const std::size_t at = model.interceptOffset();
        drifted += iterate.weights[at] - step.size * step.sumWeight * iterate.sum[at];
        reach += step.size;
    }
    const double stored = iterate.table[row];
    const double target = model.targets[row];
    const double slope =
        model.kernel == LossKernel::Logistic
            ? implicitLogisticSlope(model, target, drifted, reach, stored, iterate.lastScores[row])
            : implicitSlope(model.scalarLoss(), target, drifted + reach * stored, reach, stored);
    iterate.table[row] = slope;
    return slope - stored;
}

/// For a step that looks aside: turns aᵀw, in `scores`, into the row's factors in D. `sumScores` has aᵀA.
template <bool Wide>
HWY_INLINE void factorsAside(Iterate& iterate, const Step& step, RowIndex row, double* scores,
                             double* sumScores) {
    if (!Wide && step.kind == StepKind::Proximal) {
        const double size = step.penalisedSize(iterate.l2);
        const double drifted = (1 - size * iterate.l2) * *scores - (size * step.sumWeight) * *sumScores;
        *scores = proximalFactor(iterate.model, ProximalArrays(iterate), step, size, row, drifted);
    } else {
        recursiveFactors<Wide>(iterate, step, row, scores, sumScores);
    }
}

/// The step for the intercept, which has no penalty and is in every row. `factors` has `width` per row.
template <bool Wide>
HWY_INLINE void moveIntercept(const Model& model, const Arrays& arrays, const Step& step,
                              const double* factors, std::size_t rows) {
    const std::size_t width = Wide ? model.width : 1;
    for (std::size_t c = 0; c < width; ++c) {
        const std::size_t at = model.interceptOffset() + c;
        double change = factors[c];
        for (std::size_t r = 1; r < rows; ++r) {
            change += factors[r * width + c];
        }
        double estimate = step.sumWeight * arrays.sum[at] + step.rowWeight * change;
        if (arrays.centre != nullptr) {
            estimate += step.centreWeight * arrays.centre[at];
        }
        arrays.weights[at] -= step.size * arrays.scales[c] * estimate;
        if (step.changesSum()) {
            arrays.sum[at] += change;
        }
        if (arrays.total != nullptr) {
            arrays.total[at] += arrays.weights[at];
        }
    }
}

} // namespace crescendo::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
