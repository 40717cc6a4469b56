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

template <class V>
struct Exponential {
    V power;
    V numerator;
    V denominator;
};

/// exp(x) = power·numerator/denominator for |x| ≤ 700, with no call. With x = k·ln 2 + r, the power is 2^k,
/// and exp(r) is the Padé quotient (even + odd)/(even − odd) of order 6, whose error is below 1e-18.
template <class Tag, class V = hn::Vec<Tag>>
HWY_INLINE Exponential<V> exponentialOf(Tag d, V x) {
    const auto all = [d](double value) HWY_ATTR { return hn::Set(d, value); };
    // The sum has k + 1023 in its lowest bits, from where a shift makes it the exponent of 2^k.
    const V rounder = all(0x1.8p52 + 1023);
    const V rounded = hn::MulAdd(x, all(std::numbers::log2e), rounder);
    const V k = rounded - rounder;
    const V power = hn::BitCast(d, hn::ShiftLeft<52>(hn::BitCast(hn::RebindToUnsigned<Tag>(), rounded)));
    const V r = hn::NegMulAdd(k, all(0x1.a39ef35793c76p-33), hn::NegMulAdd(k, all(0x1.62e42feep-1), x));
    const V r2 = r * r;
    const V r4 = r2 * r2;
    const V even = hn::MulAdd(r4, hn::MulAdd(r2, all(1.0 / 665280), all(1.0 / 792)),
                              hn::MulAdd(r2, all(5.0 / 44), all(1)));
    const V odd = hn::MulAdd(r4, all(1.0 / 15840), hn::MulAdd(r2, all(1.0 / 66), all(0.5)));
    return {power, hn::MulAdd(r, odd, even), hn::NegMulAdd(r, odd, even)};
}

/// exp(x) for x ≤ 0.
HWY_INLINE Vec expOfNegative(Vec x) {
    const Vec lowest = broadcast(-700);
    const auto [power, numerator, denominator] = exponentialOf(tag, hn::Max(x, lowest));
    return hn::IfThenElseZero(x > lowest, power * numerator / denominator);
}

/// −b/(1 + exp(bz)) with a single division, because each step waits for it.
template <class Tag, class V = hn::Vec<Tag>>
HWY_INLINE V logisticSlopes(Tag d, V scores, V targets) {
    const V margin = hn::Min(hn::Set(d, 700), hn::Max(hn::Set(d, -700), targets * scores));
    const auto [power, numerator, denominator] = exponentialOf(d, margin);
    return hn::Neg(targets) * denominator / hn::MulAdd(power, numerator, denominator);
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

/// Gives slopes, and sums the losses of at most some hundred vectors of scores, lane by lane.
///
/// With m = −bz and e = exp(−|m|), the logistic loss is max(m, 0) + log(1 + e), which never overflows. The
/// logarithms add up to log(1 + q) with q = Π(1 + e) − 1, so the whole sum takes one.
class LossSum {
public:
    HWY_INLINE explicit LossSum(const Model& model)
        : model_(model), sum_(hn::Zero(tag)), excess_(hn::Zero(tag)) {}

    /// Only the first `count` lanes are added.
    HWY_INLINE Vec add(Vec scores, Vec targets, std::size_t count = lanes) {
        const auto counted = [count](Vec values)
                                 HWY_ATTR { return count < lanes ? keepFirst(count, values) : values; };
        if (HWY_LIKELY(model_.kernel == LossKernel::Logistic)) {
            const Vec one = broadcast(1);
            const Vec margin = hn::Neg(targets) * scores;
            const Vec small = expOfNegative(hn::Neg(hn::Abs(margin)));
            const auto negative = margin < hn::Zero(tag);
            sum_ = sum_ + counted(hn::IfThenZeroElse(negative, margin));
            excess_ = hn::MulAdd(excess_, counted(small), excess_ + counted(small));
            return hn::Neg(targets) * hn::IfThenElse(negative, small, one) / (one + small);
        }
        const Vec residual = scores - targets;
        Vec losses = broadcast(0.5) * residual * residual;
        const Vec slopes = model_.kernel == LossKernel::Squared
                               ? residual
                               : generalSlopes<true>(model_.scalarLoss(), scores, targets, losses);
        sum_ = sum_ + counted(losses);
        return slopes;
    }

    HWY_INLINE Vec total() const { return sum_ + hn::Log1p(tag, excess_); }

private:
    const Model& model_;
    Vec sum_;
    Vec excess_; ///< q
};

HWY_INLINE Vec slopesOf(const Model& model, Vec scores, Vec targets) {
    if (HWY_UNLIKELY(model.kernel == LossKernel::General)) {
        Vec unused = hn::Zero(tag);
        return generalSlopes<false>(model.scalarLoss(), scores, targets, unused);
    }
    return model.kernel == LossKernel::Squared ? scores - targets : logisticSlopes(tag, scores, targets);
}

/// Turns one row's class scores z into softmax(z) − e_target and returns the loss if asked.
template <bool WithLoss>
HWY_INLINE double softmaxSlopes(const Model& model, double* scores, double target) {
    const double highest = *std::max_element(scores, scores + model.columns);
    const double shortfall = highest - scores[static_cast<std::size_t>(target)];
    Vec sums = hn::Zero(tag);
    for (std::size_t c = 0; c < model.columns; c += lanes) {
        const std::size_t classes = std::min(lanes, model.columns - c);
        const Vec shifted = keepFirst(classes, load(scores + c) - broadcast(highest));
        const Vec powers = keepFirst(classes, expOfNegative(shifted));
        store(powers, scores + c);
        sums = sums + powers;
    }
    const double sum = sumOfLanes(sums);
    for (std::size_t c = roundUp(model.columns, lanes); c < model.width; c += lanes) {
        store(hn::Zero(tag), scores + c);
    }
    for (std::size_t c = 0; c < model.columns; c += lanes) {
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
        for (std::size_t c = 0; c < model.width; c += lanes) {
            store(slopesOf(model, load(scores + c), broadcast(target)), scores + c);
        }
    }
}

} // namespace crescendo::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
