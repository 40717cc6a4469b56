#include "core/kernels/tiles.h"

#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/kernels/tiles.cpp"
#include <hwy/foreach_target.h>

#include "core/kernels/losses-inl.h"

HWY_BEFORE_NAMESPACE();
namespace crescendo::kernels::HWY_NAMESPACE {
namespace {

/// Dense rows go four at a time, so that each load of the weights or the gradient serves four products.
constexpr std::size_t group = 4;
using RowGroup = std::array<const double*, group>;

/// A short last group repeats its last row.
template <std::size_t Rows = group>
HWY_INLINE std::array<const double*, Rows> rowGroup(const Model& model, RowSpan rows, std::size_t first) {
    std::array<const double*, Rows> pointers{};
    for (std::size_t r = 0; r < Rows; ++r) {
        pointers[r] = denseRow(model, rows[std::min(first + r, rows.size() - 1)]);
    }
    return pointers;
}

template <std::size_t Vectors, std::size_t Rows>
HWY_INLINE void scoreGroup(const Model& model, const std::array<const double*, Rows>& rows,
                           const double* weights, double* scores) {
    Vec sums[Rows][Vectors];
    for (auto& row : sums) {
        std::fill_n(row, Vectors, hn::Zero(tag));
    }
    for (std::size_t j = 0; j < model.features; ++j, weights += model.width) {
        HWY_UNROLL(8)
        for (std::size_t r = 0; r < Rows; ++r) {
            HWY_UNROLL(3)
            for (std::size_t v = 0; v < Vectors; ++v) {
                sums[r][v] = hn::MulAdd(broadcast(rows[r][j]), load(weights + v * lanes), sums[r][v]);
            }
        }
    }
    for (std::size_t r = 0; r < Rows; ++r) {
        for (std::size_t v = 0; v < Vectors; ++v) {
            store(sums[r][v], scores + r * model.width + v * lanes);
        }
    }
}

template <std::size_t Vectors>
HWY_INLINE void addGroup(const Model& model, const RowGroup& rows, std::size_t count, const double* slopes,
                         double* gradient) {
    const std::size_t width = model.width;
    const std::size_t features = model.features;
    Vec factors[group][Vectors];
    for (std::size_t r = 0; r < group; ++r) {
        for (std::size_t v = 0; v < Vectors; ++v) {
            factors[r][v] = r < count ? load(slopes + r * width + v * lanes) : hn::Zero(tag);
        }
    }
    for (std::size_t j = 0; j < features; ++j, gradient += width) {
        const std::array<double, group> entries{rows[0][j], rows[1][j], rows[2][j], rows[3][j]};
        for (std::size_t v = 0; v < Vectors; ++v) {
            Vec sum = load(gradient + v * lanes);
            for (std::size_t r = 0; r < group; ++r) {
                sum = hn::MulAdd(broadcast(entries[r]), factors[r][v], sum);
            }
            store(sum, gradient + v * lanes);
        }
    }
}

HWY_INLINE void addNarrowGroup(const RowEnd& end, const RowGroup& rows, std::size_t count,
                               const double* slopes, double* gradient) {
    Vec factors[group];
    for (std::size_t r = 0; r < group; ++r) {
        factors[r] = broadcast(r < count ? slopes[r] : 0);
    }
    const auto add = [&](std::size_t j, const auto& part) HWY_ATTR {
        const Vec combination = hn::MulAdd(part(rows[0]), factors[0], part(rows[1]) * factors[1]) +
                                hn::MulAdd(part(rows[2]), factors[2], part(rows[3]) * factors[3]);
        store(load(gradient + j) + combination, gradient + j);
    };
    for (std::size_t j = 0; j < end.first(); j += lanes) {
        add(j, [j](const double* row) HWY_ATTR { return load(row + j); });
    }
    if (!end.empty()) {
        add(end.first(), [&](const double* row) HWY_ATTR { return end.of(row); });
    }
}

/// Scores that many rows from `first` on.
template <std::size_t Rows>
HWY_INLINE void scoreRows(const Model& model, RowSpan rows, std::size_t first, Lookahead& lookahead,
                          const double* weights, double* scores) {
    for (std::size_t r = 0; r < Rows; ++r) {
        lookahead.from(first + r);
    }
    const auto pointers = rowGroup<Rows>(model, rows, first);
    scores += first * model.width;
    sweepColumns<3>(0, model.columns, [&](std::size_t c, auto vectors) HWY_ATTR {
        scoreGroup<vectors()>(model, pointers, weights + c, scores + c);
    });
    for (std::size_t r = 0; r < Rows; ++r, scores += model.width) {
        std::fill(scores + roundUp(model.columns, lanes), scores + model.width, 0.0);
    }
}

void wideDenseScores(const Model& model, RowSpan rows, Lookahead& lookahead, const double* weights,
                     double* scores) {
    std::size_t i = 0;
    // Many iterates' weights outgrow the caches, and 32 registers let each load serve eight rows.
    if constexpr (lanes == 8) {
        for (; model.width > 2 * lanes && i + 2 * group <= rows.size(); i += 2 * group) {
            scoreRows<2 * group>(model, rows, i, lookahead, weights, scores);
        }
    }
    for (; i < rows.size(); i += group) {
        scoreRows<group>(model, rows, i, lookahead, weights, scores);
    }
}

HWY_INLINE Vec mistakes(Vec scores, Vec targets) {
    const Vec zero = hn::Zero(tag);
    return hn::IfThenElseZero(hn::Xor(scores > zero, targets > zero), broadcast(1));
}

template <bool WithLoss>
void narrowSlopes(const Model& model, RowSpan rows, double* scores, double* losses, double* errors) {
    std::array<double, tileCapacity> targets{};
    for (std::size_t i = 0; i < rows.size(); ++i) {
        targets[i] = model.targets[rows[i]];
    }
    Vec lossSum = hn::Zero(tag);
    Vec errorSum = lossSum;
    for (std::size_t i = 0; i < rows.size(); i += lanes) {
        const std::size_t count = std::min(lanes, rows.size() - i);
        const Vec z = keepFirst(count, load(scores + i));
        Vec loss = hn::Zero(tag);
        store(slopesOf<WithLoss>(model, z, load(&targets[i]), loss), scores + i);
        lossSum = lossSum + keepFirst(count, loss);
        errorSum = errorSum + mistakes(z, load(&targets[i]));
    }
    if constexpr (WithLoss) {
        *losses = sumOfLanes(lossSum);
    }
    if (errors != nullptr) {
        *errors = sumOfLanes(errorSum);
    }
}

template <bool WithLoss>
void columnSlopes(const Model& model, RowSpan rows, double* scores, double* losses, double* errors) {
    for (std::size_t c = 0; c < model.width; c += lanes) {
        Vec lossSum = hn::Zero(tag);
        Vec errorSum = lossSum;
        for (std::size_t i = 0; i < rows.size(); ++i) {
            double* cell = scores + i * model.width + c;
            const Vec target = broadcast(model.targets[rows[i]]);
            Vec loss = hn::Zero(tag);
            errorSum = errorSum + mistakes(load(cell), target);
            store(slopesOf<WithLoss>(model, load(cell), target, loss), cell);
            lossSum = lossSum + loss;
        }
        if constexpr (WithLoss) {
            store(lossSum, losses + c);
        }
        if (errors != nullptr) {
            store(errorSum, errors + c);
        }
    }
}

template <bool WithLoss>
void classSlopes(const Model& model, RowSpan rows, double* scores, double* losses, double* errors) {
    double lossSum = 0;
    double errorSum = 0;
    for (const RowIndex row : rows) {
        const double target = model.targets[row];
        if (errors != nullptr && real(std::max_element(scores, scores + model.columns) - scores) != target) {
            ++errorSum;
        }
        lossSum += softmaxSlopes<WithLoss>(model, scores, target);
        scores += model.width;
    }
    if constexpr (WithLoss) {
        *losses = lossSum;
    }
    if (errors != nullptr) {
        *errors = errorSum;
    }
}

template <bool WithLoss>
void anySlopes(const Model& model, RowSpan rows, double* scores, double* losses, double* errors) {
    if (model.width == 1) {
        narrowSlopes<WithLoss>(model, rows, scores, losses, errors);
    } else if (model.hasClasses()) {
        classSlopes<WithLoss>(model, rows, scores, losses, errors);
    } else {
        columnSlopes<WithLoss>(model, rows, scores, losses, errors);
    }
}

void addDenseTile(const Model& model, RowSpan rows, const double* slopes, double* gradient) {
    const RowEnd end(model.features);
    for (std::size_t i = 0; i < rows.size(); i += group) {
        const RowGroup pointers = rowGroup(model, rows, i);
        const std::size_t count = rows.size() - i;
        if (model.width == 1) {
            addNarrowGroup(end, pointers, count, slopes + i, gradient);
            continue;
        }
        sweepColumns<3>(0, model.columns, [&](std::size_t c, auto vectors) HWY_ATTR {
            addGroup<vectors()>(model, pointers, count, slopes + i * model.width + c, gradient + c);
        });
    }
}

void computeScores(const Model& model, RowSpan rows, std::size_t count, const double* weights,
                   const double* table, double* scores) {
    // Rows that follow each other in memory are fetched by the processor unasked.
    const bool consecutive = rows[count - 1] - rows[0] == count - 1;
    Lookahead lookahead(model, consecutive ? RowSpan() : rows, table);
    const std::size_t width = model.width;
    const RowEnd end(model.features);
    if (!model.sparse() && width > 1) {
        wideDenseScores(model, rows.first(count), lookahead, weights, scores);
    } else {
        for (std::size_t i = 0; i < count; ++i) {
            lookahead.from(i);
            if (!model.sparse()) {
                scores[i] = denseDot(denseRow(model, rows[i]), weights, end);
            } else if (width == 1) {
                sparseScores<false>(sparseRow(model, rows[i]), weights, 1, scores + i);
            } else {
                sparseScores<true>(sparseRow(model, rows[i]), weights, width, scores + i * width);
            }
        }
    }
    const double* intercept = weights + model.interceptOffset();
    for (std::size_t i = 0; model.intercept && i < count; ++i) {
        for (std::size_t c = 0; c < width; ++c) {
            scores[i * width + c] += intercept[c];
        }
    }
}

void computeSlopes(const Model& model, RowSpan rows, double* scores, double* losses, double* errors) {
    if (losses != nullptr) {
        anySlopes<true>(model, rows, scores, losses, errors);
    } else {
        anySlopes<false>(model, rows, scores, losses, errors);
    }
}

void computeTanh(double* values, std::size_t count) {
    // tanh is ±1 to round-off from here on, and Highway's range reduction must not overflow.
    const Vec saturated = broadcast(20);
    for (std::size_t i = 0; i < count; i += lanes) {
        store(hn::Tanh(tag, hn::Min(saturated, hn::Max(hn::Neg(saturated), load(values + i)))), values + i);
    }
}

void accumulate(const Model& model, RowSpan rows, const double* slopes, double* gradient) {
    const std::size_t width = model.width;
    if (!model.sparse()) {
        addDenseTile(model, rows, slopes, gradient);
    }
    for (std::size_t i = 0; model.sparse() && i < rows.size(); ++i) {
        if (width == 1) {
            addSparseRow<false>(sparseRow(model, rows[i]), slopes + i, 1, gradient);
        } else {
            addSparseRow<true>(sparseRow(model, rows[i]), slopes + i * width, width, gradient);
        }
    }
    for (std::size_t c = 0; model.intercept && c < width; ++c) {
        double sum = 0;
        for (std::size_t i = 0; i < rows.size(); ++i) {
            sum += slopes[i * width + c];
        }
        gradient[model.interceptOffset() + c] += sum;
    }
}

} // namespace
} // namespace crescendo::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crescendo::kernels {

HWY_EXPORT(computeScores);
HWY_EXPORT(computeSlopes);
HWY_EXPORT(computeTanh);
HWY_EXPORT(accumulate);

void tileScores(const Model& model, RowSpan rows, std::size_t count, const double* weights,
                const double* table, double* scores) {
    HWY_DYNAMIC_DISPATCH(computeScores)(model, rows, count, weights, table, scores);
}

void tileSlopes(const Model& model, RowSpan rows, double* scores, double* losses, double* errors) {
    HWY_DYNAMIC_DISPATCH(computeSlopes)(model, rows, scores, losses, errors);
}

void applyTanh(double* values, std::size_t count) {
    HWY_DYNAMIC_DISPATCH(computeTanh)(values, count);
}

void addTile(const Model& model, RowSpan rows, const double* slopes, double* gradient) {
    HWY_DYNAMIC_DISPATCH(accumulate)(model, rows, slopes, gradient);
}

} // namespace crescendo::kernels
#endif
