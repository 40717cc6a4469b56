#pragma once

#include "core/kernels/instruction_set.h"
#include "core/kernels/model.h"
#include "core/support/buffer.h"

#include <algorithm>

namespace crescendo::kernels {

/// An update rule in mid-run, with its state for a fixed number of weights.
class Update {
public:
    virtual ~Update() = default;

    virtual void beginIteration() = 0;

    /// Turns g = y + λw into the direction p of the step w ← w − αp, for the weights from `first` up to
    /// `end`. Both are multiples of `padding`, and the array is padded with zeros. In an iteration each
    /// weight comes once. `penalised` has the weights of the array's leading entries.
    virtual void toDirection(double* gradient, std::size_t first, std::size_t end,
                             std::span<const double> penalised) = 0;
};

/// Makes vector code of a rule that treats each weight alike. The rule has
///
///     double direction(double g, double& m, double& v) const;
///
/// where m and v are the weight's state and start at 0, and may have `void beginIteration()` and a member
/// `weightDecay`, δ, which adds δw to the direction of each penalised weight. With g = 0 and
/// no state it must give 0. Nothing is fused or reordered, so all instruction sets give the same numbers.
template <class Rule>
class CoordinateUpdate final : public Update {
public:
    CoordinateUpdate(const Rule& rule, std::size_t weights)
        : rule_(rule), first_(roundUp(weights, padding)), second_(first_.size()), lanes_(activeLanes()) {}

    void beginIteration() override {
        if constexpr (requires { rule_.beginIteration(); }) {
            rule_.beginIteration();
        }
    }

    void toDirection(double* gradient, std::size_t first, std::size_t end,
                     std::span<const double> penalised) override {
        sweepWithWidestVectors(gradient + first, first, end - first);
        if constexpr (requires { rule_.weightDecay; }) {
            const double decay = rule_.weightDecay;
            for (std::size_t j = first; j < std::min(end, penalised.size()); ++j) {
                gradient[j] += decay * penalised[j];
            }
        }
    }

private:
    void sweepWithWidestVectors(double* gradient, std::size_t first, std::size_t size) {
#if defined(__x86_64__)
        if (lanes_ == 8) {
            sweepWithAvx512(gradient, first, size);
            return;
        }
        if (lanes_ == 4) {
            sweepWithAvx2(gradient, first, size);
            return;
        }
#endif
        sweep(rule_, size, gradient, first_.data() + first, second_.data() + first);
    }

    [[gnu::always_inline]] static void sweep(const Rule rule, std::size_t size, double* __restrict g,
                                             double* __restrict m, double* __restrict v) {
        // The rounding changes nothing, but tells the compiler that no scalar tail is needed.
        for (std::size_t j = 0; j < size / padding * padding; ++j) {
            g[j] = rule.direction(g[j], m[j], v[j]);
        }
    }

#if defined(__x86_64__)
    [[gnu::target("avx512f")]] void sweepWithAvx512(double* gradient, std::size_t first, std::size_t size) {
        sweep(rule_, size, gradient, first_.data() + first, second_.data() + first);
    }
    [[gnu::target("avx2")]] void sweepWithAvx2(double* gradient, std::size_t first, std::size_t size) {
        sweep(rule_, size, gradient, first_.data() + first, second_.data() + first);
    }
#endif

    Rule rule_;
    Buffer<double> first_;  ///< m
    Buffer<double> second_; ///< v
    std::size_t lanes_;
};

} // namespace crescendo::kernels
