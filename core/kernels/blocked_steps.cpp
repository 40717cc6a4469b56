// Steps on long, dense rows with classes. Singly, each would sweep all weights twice from the second-level
// cache. Here a block of rows is held back, so that the sweeps are matrix products:
//
//     w = (1 − δ)·u − β·B − Σ cᵢ·aᵢfᵢᵀ,    A = B + Σ sᵢ·aᵢfᵢᵀ,
//
// where u and B are w and A before the block, fᵢ has row i's factors in D, and sᵢ is 1 if its step changes A.
// A row's scores then follow from those against u and B, and its products with the rows before it. The steps
// are the same as ever, and where a block ends depends on them alone.
#include "core/kernels/steps.h"
#include "core/kernels/tiles.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/kernels/blocked_steps.cpp"
#include <hwy/foreach_target.h>

#include "core/kernels/steps-inl.h"

HWY_BEFORE_NAMESPACE();
namespace crescendo::kernels::HWY_NAMESPACE {
namespace {

class BlockedSteps final : public LazySteps {
public:
    explicit BlockedSteps(Iterate& iterate)
        : iterate_(iterate),
          bare_(iterate.model),
          factors_(roomForRows * bare_.width),
          sumScores_(factors_.size()),
          scaled_(factors_.size()) {
        bare_.intercept = false;
    }

    void run(StepQueue& queue) override {
        while (!queue.steps.empty() && queue.steps[0].rows > 0 && queue.steps[0].rows <= blockRows) {
            if (held_.count + queue.steps[0].rows > blockRows) {
                settle();
            }
            std::size_t steps = 0;
            std::size_t rows = 0;
            for (; steps < queue.steps.size() && queue.steps[steps].rows > 0 &&
                   held_.count + rows + queue.steps[steps].rows <= blockRows;
                 ++steps) {
                rows += queue.steps[steps].rows;
            }
            scoreAgainstBlock(queue.rows, rows);
            for (const Step& step : queue.steps.first(steps)) {
                take(step);
            }
            queue = {queue.steps.subspan(steps), queue.rows.subspan(rows)};
        }
    }

    void settle() override {
        read(iterate_.weights.data(), iterate_.sum.data(), nullptr);
        held_ = {};
    }

    void read(double* weights, double* sum, double* /*total*/) const override {
        if (held_.count == 0) {
            return;
        }
        const Vec shrink = broadcast(held_.shrink);
        const Vec sumRate = broadcast(held_.sumRate);
        const std::size_t end = bare_.features * bare_.width;
        for (std::size_t at = 0; at < end; at += lanes) {
            const Vec u = load(weights + at);
            store(u - (hasSum() ? hn::MulAdd(shrink, u, sumRate * load(sum + at)) : shrink * u),
                  weights + at);
        }
        addHeld(held_.rates, -1, weights);
        if (std::ranges::count(held_.inSum, 1.0) > 0) {
            addHeld(held_.inSum, 1, sum);
        }
    }

private:
    static constexpr std::size_t blockRows = smallBatch;
    static constexpr std::size_t roomForRows = blockRows + 4; ///< Rows are scored four at a time.

    using ByRow = std::array<double, blockRows>;

    struct Held {
        std::size_t count = 0;
        double shrink = 0;  ///< δ
        double sumRate = 0; ///< β
        ByRow rates{};      ///< c
        ByRow inSum{};      ///< s
    };

    bool hasSum() const { return !iterate_.table.empty(); }

    void addHeld(const ByRow& multiples, double sign, double* target) const {
        for (std::size_t i = 0; i < held_.count; ++i) {
            for (std::size_t at = i * bare_.width; at < (i + 1) * bare_.width; at += lanes) {
                store(broadcast(sign * multiples[i]) * load(&factors_[at]), &scaled_[at]);
            }
        }
        addTile(bare_, {rows_.data(), held_.count}, scaled_.data(), target);
    }

    /// For the next `count` rows: their scores against u and B, and their products with the rows before them.
    void scoreAgainstBlock(RowSpan rows, std::size_t count) {
        const std::size_t first = held_.count;
        std::ranges::copy(rows.first(count), &rows_[first]);
        tileScores(bare_, rows, count, iterate_.weights.data(), iterate_.table.data(),
                   &factors_[first * bare_.width]);
        if (hasSum()) {
            tileScores(bare_, rows.first(count), count, iterate_.sum.data(), nullptr,
                       &sumScores_[first * bare_.width]);
        }
        for (std::size_t i = first; i < first + count; i += 4) {
            for (std::size_t k = 0; k + 1 < std::min(i + 4, first + count); k += 2) {
                multiplyRows(i, k, first + count - 1);
            }
        }
    }

    /// Four rows from `i` on with two from `k` on, none beyond `last`.
    HWY_INLINE void multiplyRows(std::size_t i, std::size_t k, std::size_t last) {
        const auto rowAt = [&](std::size_t position)
                               HWY_ATTR { return denseRow(bare_, rows_[std::min(position, last)]); };
        const std::array later{rowAt(i), rowAt(i + 1), rowAt(i + 2), rowAt(i + 3)};
        const std::array earlier{rowAt(k), rowAt(k + 1)};
        Vec sums[4][2];
        HWY_UNROLL(4)
        for (auto& pair : sums) {
            pair[0] = pair[1] = hn::Zero(tag);
        }
        const auto add = [&](const auto& part) HWY_ATTR {
            HWY_UNROLL(4)
            for (std::size_t r = 0; r < 4; ++r) {
                sums[r][0] = hn::MulAdd(part(later[r]), part(earlier[0]), sums[r][0]);
                sums[r][1] = hn::MulAdd(part(later[r]), part(earlier[1]), sums[r][1]);
            }
        };
        const RowEnd end(bare_.features);
        for (std::size_t j = 0; j < end.first(); j += lanes) {
            add([j](const double* row) HWY_ATTR { return load(row + j); });
        }
        if (!end.empty()) {
            add([&](const double* row) HWY_ATTR { return end.of(row); });
        }
        HWY_UNROLL(4)
        for (std::size_t r = 0; r < 4; ++r) {
            products_[i + r][k] = sumOfLanes(sums[r][0]);
            products_[i + r][k + 1] = sumOfLanes(sums[r][1]);
        }
    }

    /// Turns a row's scores against u into those against w.
    void correctScores(std::size_t row) {
        for (std::size_t c = 0; c < bare_.width; c += lanes) {
            const std::size_t at = row * bare_.width + c;
            Vec moved = hn::MulAdd(broadcast(held_.shrink), load(&factors_[at]),
                                   broadcast(held_.sumRate) * load(&sumScores_[at]));
            for (std::size_t i = 0; i < held_.count; ++i) {
                moved = hn::MulAdd(broadcast(held_.rates[i] * products_[row][i]),
                                   load(&factors_[i * bare_.width + c]), moved);
            }
            store(load(&factors_[at]) - moved, &factors_[at]);
        }
    }

    void take(const Step& step) {
        const Model& model = iterate_.model;
        const Arrays arrays(iterate_);
        const std::size_t first = held_.count;
        for (std::size_t row = first; row < first + step.rows; ++row) {
            correctScores(row);
            rowFactors<true>(model, arrays, step.kind, rows_[row], &factors_[row * model.width]);
        }
        if (model.intercept) {
            moveIntercept<true>(model, arrays, step, &factors_[first * model.width], step.rows);
        }

        const double size = step.size * arrays.scales[0];
        const double shrink = size * iterate_.l2;
        const double sumRate = size * step.sumWeight;
        held_.shrink += shrink * (1 - held_.shrink);
        held_.sumRate += sumRate - shrink * held_.sumRate;
        for (std::size_t i = 0; i < first; ++i) {
            held_.rates[i] += sumRate * held_.inSum[i] - shrink * held_.rates[i];
        }
        for (; held_.count < first + step.rows; ++held_.count) {
            held_.rates[held_.count] = size * step.rowWeight;
            held_.inSum[held_.count] = step.changesSum() ? 1 : 0;
        }
    }

    Iterate& iterate_;
    Model bare_; ///< Without the intercept, which is never held back.
    Held held_;
    std::array<RowIndex, blockRows> rows_{};
    std::array<ByRow, roomForRows> products_{};
    Buffer<double> factors_; ///< f of the held rows, and after those the scores of the next against u.
    Buffer<double> sumScores_;
    mutable Buffer<double> scaled_;
};

void createBlocked(Iterate& iterate, std::unique_ptr<LazySteps>& steps) {
    steps = std::make_unique<BlockedSteps>(iterate);
}

} // namespace
} // namespace crescendo::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crescendo::kernels {

HWY_EXPORT(createBlocked);

std::unique_ptr<LazySteps> makeBlockedSteps(Iterate& iterate) {
    // Fewer weights stay in the first-level cache anyway.
    constexpr std::size_t fewestWeights = 2000;
    const Model& model = iterate.model;
    std::unique_ptr<LazySteps> steps;
    if (model.hasClasses() && model.features * model.width >= fewestWeights && !iterate.hasExtras()) {
        HWY_DYNAMIC_DISPATCH(createBlocked)(iterate, steps);
    }
    return steps;
}

} // namespace crescendo::kernels
#endif
