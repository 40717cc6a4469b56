// The vector code of each LossKernel. Highway includes this once for each instruction set.
#if defined(CRESCENDO_LOSSES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef CRESCENDO_LOSSES_INL
#undef CRESCENDO_LOSSES_INL
#else
#define CRESCENDO_LOSSES_INL
#endif

#include "core/kernels/rows-inl.h"

#include <hwy/contrib/math/math-inl.h>

#include <array>
#include <numbers>

HWY_BEFORE_NAMESPACE();
namespace crescendo::kernels::HWY_NAMESPACE {

/// exp(x) for x ≤ 0. The clamp keeps Highway's range reduction from overflowing an integer.
HWY_INLINE Vec expOfNegative(Vec x) {
    const Vec lowest = broadcast(-700);
    return hn::IfThenElseZero(x > lowest, hn::Exp(tag, hn::IfThenElse(x > lowest, x, lowest)));
}

/// −b/(1 + exp(bz)) with a single division and no call, because each step waits for it. With bz = k·ln 2 + r,
/// exp(r) is the Padé quotient (even + odd)/(even − odd) of order 6, whose error is below 1e-18.
template <class Tag, class V = hn::Vec<Tag>>
HWY_INLINE V logisticSlopes(Tag d, V scores, V targets) {
    const auto all = [d](double value) HWY_ATTR { return hn::Set(d, value); };
    const V margin = hn::Min(all(700), hn::Max(all(-700), targets * scores));
    // The sum has k + 1023 in its lowest bits, from where a shift makes it the exponent of 2^k.
    const V rounder = all(0x1.8p52 + 1023);
    const V rounded = hn::MulAdd(margin, all(std::numbers::log2e), rounder);
    const V k = rounded - rounder;
    const V power = hn::BitCast(d, hn::ShiftLeft<52>(hn::BitCast(hn::RebindToUnsigned<Tag>(), rounded)));
    const V r = hn::NegMulAdd(k, all(0x1.a39ef35793c76p-33), hn::NegMulAdd(k, all(0x1.62e42feep-1), margin));
    const V r2 = r * r;
    const V r4 = r2 * r2;
    const V even = hn::MulAdd(r4, hn::MulAdd(r2, all(1.0 / 665280), all(1.0 / 792)),
                              hn::MulAdd(r2, all(5.0 / 44), all(1)));
    const V odd = hn::MulAdd(r4, all(1.0 / 15840), hn::MulAdd(r2, all(1.0 / 66), all(0.5)));
    const V denominator = hn::NegMulAdd(r, odd, even);
    return hn::Neg(targets) * denominator / hn::MulAdd(power, hn::MulAdd(r, odd, even), denominator);
}

HWY_INLINE double slopeOf(const Model& model, double score, double target) {
    if (model.kernel == LossKernel::Logistic) {
        const hn::CappedTag<double, 2> d;
        return hn::GetLane(logisticSlopes(d, hn::Set(d, score), hn::Set(d, target)));
    }
    if (HWY_LIKELY(model.kernel == LossKernel::Squared)) {
        return score - target;
    }
    return model.scalarLoss().slope(score, target);
}

/// Lane by lane, for a loss without vector code.
template <bool WithLoss>
HWY_INLINE Vec generalSlopes(const ScalarLoss& loss, Vec scores, Vec targets, Vec& losses) {
    std::array<double, lanes> z{};
    std::array<double, lanes> b{};
    std::array<double, lanes> values{};
    store(scores, z.data());
    store(targets, b.data());
    for (std::size_t lane = 0; lane < lanes; ++lane) {
        if constexpr (WithLoss) {
            values[lane] = loss.value(z[lane], b[lane]);
        }
        z[lane] = loss.slope(z[lane], b[lane]);
    }
    losses = load(values.data());
    return load(z.data());
}

/// With m = −bz and e = exp(−|m|), the logistic loss is max(m, 0) + log(1 + e), which never overflows.
template <bool WithLoss>
HWY_INLINE Vec slopesOf(const Model& model, Vec scores, Vec targets, Vec& losses) {
    if (HWY_UNLIKELY(model.kernel == LossKernel::General)) {
        return generalSlopes<WithLoss>(model.scalarLoss(), scores, targets, losses);
    }
    if (model.kernel == LossKernel::Squared) {
        const Vec residual = scores - targets;
        if constexpr (WithLoss) {
            losses = broadcast(0.5) * residual * residual;
        }
        return residual;
    }
    if constexpr (!WithLoss) {
        return logisticSlopes(tag, scores, targets);
    }
    const Vec one = broadcast(1);
    const Vec margin = hn::Neg(targets) * scores;
    const Vec small = expOfNegative(hn::Neg(hn::Abs(margin)));
    const auto negative = margin < hn::Zero(tag);
    losses = hn::IfThenZeroElse(negative, margin) + hn::Log1p(tag, small);
    return hn::Neg(targets) * hn::IfThenElse(negative, small, one) / (one + small);
}

/// Turns one row's class scores z into softmax(z) − e_target and returns the loss if asked.
template <bool WithLoss>
HWY_INLINE double softmaxSlopes(const Model& model, double* scores, double target) {
    const double highest = *std::max_element(scores, scores + model.columns);
    const double shortfall = highest - scores[static_cast<std::size_t>(target)];
    Vec sums = hn::Zero(tag);
    for (std::size_t c = 0; c < model.width; c += lanes) {
        const std::size_t classes = c < model.columns ? std::min(lanes, model.columns - c) : 0;
        const Vec shifted = keepFirst(classes, load(scores + c) - broadcast(highest));
        const Vec powers = keepFirst(classes, expOfNegative(shifted));
        store(powers, scores + c);
        sums = sums + powers;
    }
    const double sum = sumOfLanes(sums);
    for (std::size_t c = 0; c < model.width; c += lanes) {
        const Vec oneHot = hn::IfThenElseZero(hn::Iota(tag, real(c)) == broadcast(target), broadcast(1));
        store(hn::MulSub(load(scores + c), broadcast(1 / sum), oneHot), scores + c);
    }
    return WithLoss ? shortfall + std::log(sum) : 0;
}

/// Turns one row's scores into slopes.
template <bool Wide>
HWY_INLINE void rowSlopes(const Model& model, RowIndex row, double* scores) {
    const double target = model.targets[row];
    if constexpr (!Wide) {
        *scores = slopeOf(model, *scores, target);
    } else if (model.hasClasses()) {
        softmaxSlopes<false>(model, scores, target);
    } else {
        Vec unused = hn::Zero(tag);
        for (std::size_t c = 0; c < model.width; c += lanes) {
            store(slopesOf<false>(model, load(scores + c), broadcast(target), unused), scores + c);
        }
    }
}

} // namespace crescendo::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
