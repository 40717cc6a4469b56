// Lazy steps without an L1 penalty.
//
// The weights are held as w = σ·(v − c·A − e·m), with three numbers σ, c and e per column. What a step
// does to all weights changes only these numbers, and a row changes v and A only at its own features,
// so no weight needs a time stamp. Likewise the sum of all iterates is held as u + β·v.
#include "core/kernels/steps.h"

#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/kernels/scaled_steps.cpp"
#include <hwy/foreach_target.h>

#include "core/kernels/steps-inl.h"

HWY_BEFORE_NAMESPACE();
namespace crescendo::kernels::HWY_NAMESPACE {
namespace {

/// v and A of one feature, which share a load, a multiply-add and a store.
using Pair = double __attribute__((vector_size(16), may_alias));

/// Both halves of rowᵀ·(v, A).
template <bool Wide>
HWY_INLINE void gather(SparseRow row, const double* cells, std::size_t width, double* products) {
    if constexpr (Wide) {
        sparseScores<true>(row, cells, 2 * width, products);
    } else {
        const auto* pairs = reinterpret_cast<const Pair*>(cells);
        const auto term = [&](std::size_t k) HWY_ATTR { return row.values[k] * pairs[row.indices[k]]; };
        // Four sums, because the step waits for the longest chain of additions.
        Pair a{};
        Pair b{};
        Pair c{};
        Pair d{};
        std::size_t k = 0;
        for (; k + 4 <= row.size; k += 4) {
            a += term(k);
            b += term(k + 1);
            c += term(k + 2);
            d += term(k + 3);
        }
        // The last three without a branch, which the processor could not predict.
        const auto tail = [&](std::size_t at) HWY_ATTR {
            const std::size_t inside = at < row.size ? 1 : 0;
            return (real(inside) * row.values[at]) * pairs[row.indices[at] * inside];
        };
        const Pair even = ((a + tail(k)) + (b + tail(k + 1))) + ((c + tail(k + 2)) + d);
        products[0] = even[0];
        products[1] = even[1];
    }
}

template <bool Wide>
HWY_INLINE void scatter(SparseRow row, const double* factors, std::size_t width, double* cells) {
    if constexpr (Wide) {
        addSparseRow<true>(row, factors, 2 * width, cells);
    } else {
        auto* pairs = reinterpret_cast<Pair*>(cells);
        const Pair factor{factors[0], factors[1]};
        for (std::size_t k = 0; k < row.size; ++k) {
            pairs[row.indices[k]] += row.values[k] * factor;
        }
    }
}

/// Moves σ and c of one column on by a step of that size, and gives what v gains for each unit of D.
HWY_INLINE double advance(const Step& step, double size, double l2, double& scale, double& sumShare) {
    scale -= size * l2 * scale;
    const double scaledSize = size / scale;
    sumShare += scaledSize * step.sumWeight;
    // The first term keeps w where it is while A changes.
    return (step.changesSum() ? sumShare : 0) - scaledSize * step.rowWeight;
}

template <bool Wide>
class ScaledSteps final : public LazySteps {
public:
    ScaledSteps(Iterate& iterate, double entriesPerRow)
        : iterate_(iterate),
          model_(iterate.model),
          largestBatch_(largestLazyBatch(model_, entriesPerRow)),
          period_(std::max<std::size_t>(256, 32 * largestBatch_)),
          largestScale_(*std::ranges::max_element(iterate.stepScales)),
          cells_(2 * model_.features * width()),
          factors_(largestBatch_ * width()),
          products_(2 * width()),
          scale_(width()),
          sumShare_(width()),
          centreShare_(width()),
          scaleTotal_(width()),
          rowRate_(width()) {}

    void run(StepQueue& queue) override {
        // u + β·v cancels digits as σ falls, so averaging rescales early.
        const double smallestScale = iterate_.total.empty() ? 1e-100 : 1e-2;
        const auto shrinkOf = [this](const Step& step) {
            return step.penalisedSize(iterate_.l2) * largestScale_ * iterate_.l2;
        };
        const auto isLazy = [&](const Step& step) {
            return step.rows <= largestBatch_ &&
                   (shrinkOf(step) <= largestLazyShrink || step.usesOtherPoint());
        };
        while (!queue.steps.empty() && isLazy(queue.steps[0])) {
            if (!active_) {
                activate();
            }
            // Rescaling now and then keeps c·A, and so the round-off, as small as the weights' own.
            std::size_t steps = 0;
            std::size_t rows = 0;
            double leastScale = leastScale_;
            for (const Step& step : queue.steps.first(std::min(queue.steps.size(), period_ - age_))) {
                if (!isLazy(step) || leastScale < smallestScale) {
                    break;
                }
                leastScale *= 1 - shrinkOf(step);
                ++steps;
                rows += step.rows;
            }
            if (!Wide && queue.steps[0].kind == StepKind::Proximal) {
                takeProximalSteps({queue.steps.first(steps), queue.rows});
            } else if (queue.steps[0].usesOtherPoint()) {
                takeRecursiveSteps({queue.steps.first(steps), queue.rows});
            } else if (!Wide && rows == steps && !iterate_.hasExtras()) {
                takeSingleRows({queue.steps.first(steps), queue.rows});
            } else {
                takeSteps({queue.steps.first(steps), queue.rows});
            }
            queue = {queue.steps.subspan(steps), queue.rows.subspan(rows)};
            leastScale_ = leastScale;
            age_ += steps;
            if (age_ == period_ || leastScale_ < smallestScale) {
                rescale();
            }
        }
    }

    void settle() override {
        read(iterate_.weights.data(), iterate_.sum.data(), iterate_.total.data());
        active_ = false;
    }

    void read(double* weights, double* sum, double* total) const override {
        for (std::size_t j = 0; active_ && j < model_.features; ++j) {
            std::copy_n(&cells_[(2 * j + 1) * width()], width(), sum + j * width());
            unscale(j, weights + j * width(), total);
        }
    }

    const double* weightsAlone(double* room) const override {
        if (!active_) {
            return iterate_.weights.data();
        }
        for (std::size_t j = 0; j < model_.features; ++j) {
            unscale(j, room + j * width(), nullptr);
        }
        const std::size_t intercept = model_.interceptOffset();
        std::copy_n(&iterate_.weights[intercept], width(), room + intercept);
        return room;
    }

private:
    std::size_t width() const { return Wide ? model_.width : 1; }

    /// Gives w for one feature's columns, which may replace its v, and adds what the total is owed.
    HWY_INLINE void unscale(std::size_t feature, double* weights, double* total) const {
        const double* centre = iterate_.centre.data();
        const double* cells = &cells_[2 * feature * width()];
        for (std::size_t c = 0; c < width(); ++c) {
            const std::size_t at = feature * width() + c;
            const double v = cells[c];
            const double drift = centre != nullptr ? centreShare_[c] * centre[at] : 0;
            weights[c] = scale_[c] * (v - sumShare_[c] * cells[width() + c] - drift);
            if (total != nullptr) {
                total[at] += scaleTotal_[c] * v;
            }
        }
    }

    /// settle() and activate() in one sweep, which leaves the iterate's own weights alone.
    void rescale() {
        for (std::size_t j = 0; j < model_.features; ++j) {
            unscale(j, &cells_[2 * j * width()], iterate_.total.data());
        }
        resetScales();
    }

    void activate() {
        for (std::size_t j = 0; j < model_.features; ++j) {
            for (std::size_t c = 0; c < width(); ++c) {
                cells_[2 * j * width() + c] = iterate_.weights[j * width() + c];
                cells_[(2 * j + 1) * width() + c] = iterate_.sum[j * width() + c];
            }
        }
        resetScales();
        active_ = true;
    }

    void resetScales() {
        scale_.fill(1);
        sumShare_.fill(0);
        centreShare_.fill(0);
        scaleTotal_.fill(0);
        leastScale_ = 1;
        age_ = 0;
    }

    HWY_INLINE void score(const Arrays& arrays, SparseRow row, double* products, double* scores) const {
        gather<Wide>(row, cells_.data(), width(), products);
        for (std::size_t c = 0; c < width(); ++c) {
            scores[c] = scale_[c] * (products[c] - sumShare_[c] * products[width() + c]);
        }
        if (arrays.centre != nullptr) {
            sparseScores<Wide>(row, arrays.centre, width(), products);
            for (std::size_t c = 0; c < width(); ++c) {
                scores[c] -= scale_[c] * centreShare_[c] * products[c];
            }
        }
    }

    /// takeStep() for its commonest case, with σ and c in registers. The arithmetic is the same.
    HWY_NOINLINE void takeSingleRows(const StepQueue queue) {
        const Model model = model_;
        const Arrays arrays(iterate_);
        const double l2 = iterate_.l2;
        const double stepScale = arrays.scales[0];
        double* const cells = cells_.data();
        double scale = scale_[0];
        double sumShare = sumShare_[0];
        Lookahead lookahead(model, queue.rows, arrays.table);
        for (std::size_t i = 0; i < queue.steps.size(); ++i) {
            lookahead.fromSparse(i);
            const Step& step = queue.steps[i];
            const SparseRow row = sparseRow(model, queue.rows[i]);
            std::array<double, 2> products{};
            gather<false>(row, cells, 1, products.data());
            double factor = scale * (products[0] - sumShare * products[1]);
            rowFactors<false>(model, arrays, step.kind, queue.rows[i], &factor);
            const double sumRate = step.changesSum() ? 1 : 0;
            products = {advance(step, step.size * stepScale, l2, scale, sumShare) * factor, sumRate * factor};
            scatter<false>(row, products.data(), 1, cells);
            if (model.intercept) {
                moveIntercept<false>(model, arrays, step, &factor, 1);
            }
        }
        scale_[0] = scale;
        sumShare_[0] = sumShare;
    }

    /// Each step waits long for its root, so all that does not change stays in registers.
    HWY_NOINLINE void takeProximalSteps(const StepQueue queue) {
        const Model model = model_;
        const Arrays arrays(iterate_);
        const ProximalArrays own(iterate_);
        double* const cells = cells_.data();
        double scale = scale_[0];
        double sumShare = sumShare_[0];
        Lookahead lookahead(model, queue.rows, arrays.table);
        for (std::size_t i = 0; i < queue.steps.size(); ++i) {
            lookahead.fromSparse(i);
            own.prefetch(queue.rows[std::min(i + 8, queue.rows.size() - 1)]);
            const Step step = queue.steps[i];
            const double size = step.penalisedSize(own.l2);
            const SparseRow row = sparseRow(model, queue.rows[i]);
            std::array<double, 2> products{};
            gather<false>(row, cells, 1, products.data());
            // (1 − α′λ)·aᵀw − α′·sumWeight·aᵀA is the score under the σ and c after the step.
            const double rowRate = advance(step, size, own.l2, scale, sumShare);
            const double drifted = scale * products[0] - (scale * sumShare) * products[1];
            const double factor = proximalFactor(model, own, step, size, queue.rows[i], drifted);
            const Pair factors = Pair{rowRate, 1} * factor;
            scatter<false>(row, reinterpret_cast<const double*>(&factors), 1, cells);
            if (model.intercept) {
                moveIntercept<false>(model, arrays, step, &factor, 1);
            }
        }
        scale_[0] = scale;
        sumShare_[0] = sumShare;
    }

    /// The columns are the classes of one iterate, and so share σ and c.
    HWY_NOINLINE void takeRecursiveSteps(const StepQueue queue) {
        const Model model = model_;
        const Arrays arrays(iterate_);
        const std::size_t w = width();
        std::array<double, 3> narrow{};
        double* products = Wide ? products_.data() : narrow.data();
        double* factors = Wide ? factors_.data() : &narrow[2];
        double scale = scale_[0];
        double sumShare = sumShare_[0];
        Lookahead lookahead(model, queue.rows, arrays.table);
        for (std::size_t i = 0; i < queue.steps.size(); ++i) {
            lookahead.fromSparse(i);
            const Step& step = queue.steps[i];
            const SparseRow row = sparseRow(model, queue.rows[i]);
            gather<Wide>(row, cells_.data(), w, products);
            for (std::size_t c = 0; c < w; ++c) {
                factors[c] = scale * (products[c] - sumShare * products[w + c]);
            }
            const double rowRate = advance(step, step.size, iterate_.l2, scale, sumShare);
            recursiveFactors<Wide>(iterate_, step, queue.rows[i], factors, products + w);
            for (std::size_t c = 0; c < w; ++c) {
                products[c] = rowRate * factors[c];
                products[w + c] = factors[c];
            }
            scatter<Wide>(row, products, w, cells_.data());
            if (model.intercept) {
                moveIntercept<Wide>(model, arrays, step, factors, 1);
            }
        }
        scale_.fill(scale);
        sumShare_.fill(sumShare);
    }

    void takeSteps(const StepQueue queue) {
        const Model model = model_;
        const Arrays arrays(iterate_);
        Lookahead lookahead(model, queue.rows, arrays.table);
        std::size_t position = 0;
        for (const Step step : queue.steps) {
            for (std::size_t r = 0; r < step.rows; ++r) {
                lookahead.fromSparse(position + r);
            }
            takeStep(model, arrays, step, queue.rows.subspan(position, step.rows));
            position += step.rows;
        }
    }

    HWY_INLINE void takeStep(const Model& model, const Arrays& arrays, const Step& step, RowSpan batch) {
        const std::size_t w = width();
        std::array<double, 2> narrowProducts{};
        double* products = Wide ? products_.data() : narrowProducts.data();
        double* factors = factors_.data();
        for (std::size_t r = 0; r < batch.size(); ++r) {
            score(arrays, sparseRow(model, batch[r]), products, factors + r * w);
            rowFactors<Wide>(model, arrays, step.kind, batch[r], factors + r * w);
        }
        const double sumRate = step.changesSum() ? 1 : 0;
        for (std::size_t c = 0; c < w; ++c) {
            const double size = step.size * arrays.scales[c];
            rowRate_[c] = advance(step, size, iterate_.l2, scale_[c], sumShare_[c]);
        }
        for (std::size_t c = 0; arrays.centre != nullptr && c < w; ++c) {
            centreShare_[c] += step.size * arrays.scales[c] / scale_[c] * step.centreWeight;
        }
        for (std::size_t r = 0; r < batch.size(); ++r) {
            const SparseRow row = sparseRow(model, batch[r]);
            for (std::size_t c = 0; c < w; ++c) {
                products[c] = rowRate_[c] * factors[r * w + c];
                products[w + c] = sumRate * factors[r * w + c];
            }
            scatter<Wide>(row, products, w, cells_.data());
            if (arrays.total != nullptr) {
                for (std::size_t c = 0; c < w; ++c) {
                    products[c] *= -scaleTotal_[c];
                }
                addSparseRow<Wide>(row, products, w, arrays.total);
            }
        }
        for (std::size_t c = 0; arrays.total != nullptr && c < w; ++c) {
            scaleTotal_[c] += scale_[c];
        }
        if (model.intercept) {
            moveIntercept<Wide>(model, arrays, step, factors, batch.size());
        }
    }

    Iterate& iterate_;
    Model model_;
    std::size_t largestBatch_;
    std::size_t period_;
    double largestScale_;
    Buffer<double> cells_; ///< For each feature, v for every column and then A.
    Buffer<double> factors_;
    Buffer<double> products_;
    Buffer<double> scale_;       ///< σ
    Buffer<double> sumShare_;    ///< c
    Buffer<double> centreShare_; ///< e
    Buffer<double> scaleTotal_;  ///< β
    Buffer<double> rowRate_;
    double leastScale_ = 1;
    std::size_t age_ = 0;
    bool active_ = false;
};

void createScaled(Iterate& iterate, double entriesPerRow, std::unique_ptr<LazySteps>& steps) {
    if (iterate.model.width == 1) {
        steps = std::make_unique<ScaledSteps<false>>(iterate, entriesPerRow);
    } else {
        steps = std::make_unique<ScaledSteps<true>>(iterate, entriesPerRow);
    }
}

} // namespace
} // namespace crescendo::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crescendo::kernels {

HWY_EXPORT(createScaled);

std::unique_ptr<LazySteps> makeScaledSteps(Iterate& iterate, double entriesPerRow) {
    std::unique_ptr<LazySteps> steps;
    HWY_DYNAMIC_DISPATCH(createScaled)(iterate, entriesPerRow, steps);
    return steps;
}

} // namespace crescendo::kernels
#endif
