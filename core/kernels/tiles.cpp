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

/// Adds the products over the features from `first` up to `end` to the scores, or starts them if it is the
/// first.
template <std::size_t Vectors, std::size_t Rows>
HWY_INLINE void scoreGroup(std::size_t width, std::size_t first, std::size_t end,
                           const std::array<const double*, Rows>& rows, const double* weights,
                           double* scores) {
    Vec sums[Rows][Vectors];
    HWY_UNROLL(8)
    for (std::size_t r = 0; r < Rows; ++r) {
        HWY_UNROLL(3)
        for (std::size_t v = 0; v < Vectors; ++v) {
            sums[r][v] = first == 0 ? hn::Zero(tag) : load(scores + r * width + v * lanes);
        }
    }
    weights += first * width;
    for (std::size_t j = first; j < end; ++j, weights += width) {
        HWY_UNROLL(8)
        for (std::size_t r = 0; r < Rows; ++r) {
            HWY_UNROLL(3)
            for (std::size_t v = 0; v < Vectors; ++v) {
                sums[r][v] = hn::MulAdd(broadcast(rows[r][j]), load(weights + v * lanes), sums[r][v]);
            }
        }
    }
    HWY_UNROLL(8)
    for (std::size_t r = 0; r < Rows; ++r) {
        HWY_UNROLL(3)
        for (std::size_t v = 0; v < Vectors; ++v) {
            store(sums[r][v], scores + r * width + v * lanes);
        }
    }
}

/// The sums for some features stay in registers while all rows of the tile are added to them.
template <std::size_t Vectors, std::size_t Features>
HWY_INLINE void addToFeatures(std::size_t width, std::span<const double* const> rows, std::size_t first,
                              const double* slopes, double* gradient) {
    gradient += first * width;
    Vec sums[Features][Vectors];
    HWY_UNROLL(4)
    for (std::size_t j = 0; j < Features; ++j) {
        HWY_UNROLL(3)
        for (std::size_t v = 0; v < Vectors; ++v) {
            sums[j][v] = load(gradient + j * width + v * lanes);
        }
    }
    for (const double* row : rows) {
        HWY_UNROLL(4)
        for (std::size_t j = 0; j < Features; ++j) {
            HWY_UNROLL(3)
            for (std::size_t v = 0; v < Vectors; ++v) {
                sums[j][v] = hn::MulAdd(broadcast(row[first + j]), load(slopes + v * lanes), sums[j][v]);
            }
        }
        slopes += width;
    }
    HWY_UNROLL(4)
    for (std::size_t j = 0; j < Features; ++j) {
        HWY_UNROLL(3)
        for (std::size_t v = 0; v < Vectors; ++v) {
            store(sums[j][v], gradient + j * width + v * lanes);
        }
    }
}

/// As sweepColumns<3>(), but four vectors go as two and two, since one alone leaves the processor waiting.
template <class Sweep>
HWY_INLINE void sweepEvenly(std::size_t columns, const Sweep& sweep) {
    const std::size_t vectors = roundUp(columns, lanes) / lanes;
    const std::size_t inThrees = vectors % 3 == 1 && vectors > 1 ? (vectors - 4) * lanes : columns;
    sweepColumns<3>(0, inThrees, sweep);
    sweepColumns<2>(inThrees, columns, sweep);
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

/// The whole tile for some vectors of columns and a stretch of features.
template <std::size_t Vectors>
HWY_NOINLINE void scoreStretch(const Model& model, RowSpan rows, std::size_t first, std::size_t end,
                               Lookahead* lookahead, const double* weights, double* scores) {
    const std::size_t width = model.width;
    std::size_t i = 0;
    const auto score = [&](auto count) HWY_ATTR {
        for (std::size_t r = 0; lookahead != nullptr && r < count(); ++r) {
            lookahead->from(i + r);
        }
        scoreGroup<Vectors>(width, first, end, rowGroup<count()>(model, rows, i), weights,
                            scores + i * width);
        i += count();
    };
    // With 32 registers, each load of the weights can serve eight rows.
    if constexpr (lanes == 8) {
        while (width > 2 * lanes && i + 2 * group <= rows.size()) {
            score(std::integral_constant<std::size_t, 2 * group>());
        }
    }
    while (i < rows.size()) {
        score(std::integral_constant<std::size_t, group>());
    }
}

/// The weights of many iterates outgrow the caches. They are then taken a stretch of features at a time,
/// which stays in the first level for the whole tile. That does not change the order of any sum.
void wideDenseScores(const Model& model, RowSpan rows, Lookahead& lookahead, const double* weights,
                     double* scores) {
    constexpr std::size_t cachedWeights = 25'000;
    constexpr std::size_t featuresInStretch = 128;
    const std::size_t stretch =
        model.features * model.width > cachedWeights ? featuresInStretch : model.features;
    for (std::size_t first = 0; first < model.features; first += stretch) {
        sweepEvenly(model.columns, [&](std::size_t c, auto vectors) HWY_ATTR {
            scoreStretch<vectors()>(model, rows, first, std::min(first + stretch, model.features),
                                    first + c == 0 ? &lookahead : nullptr, weights + c, scores + c);
        });
    }
    for (std::size_t c = roundUp(model.columns, lanes); c < model.width; c += lanes) {
        for (std::size_t i = 0; i < rows.size(); ++i) {
            store(hn::Zero(tag), scores + i * model.width + c);
        }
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
    LossSum lossSum(model);
    Vec errorSum = hn::Zero(tag);
    for (std::size_t i = 0; i < rows.size(); i += lanes) {
        const std::size_t count = std::min(lanes, rows.size() - i);
        const Vec z = keepFirst(count, load(scores + i));
        store(WithLoss ? lossSum.add(z, load(&targets[i]), count) : slopesOf(model, z, load(&targets[i])),
              scores + i);
        errorSum = errorSum + mistakes(z, load(&targets[i]));
    }
    if constexpr (WithLoss) {
        *losses = sumOfLanes(lossSum.total());
    }
    if (errors != nullptr) {
        *errors = sumOfLanes(errorSum);
    }
}

template <bool WithLoss, bool WithSlopes = true>
void columnSlopes(const Model& given, RowSpan rows, double* scores, double* losses, double* errors) {
    const Model model = given; // No store can seem to change a copy.
    for (std::size_t c = 0; c < model.width; c += lanes) {
        Vec errorSum = hn::Zero(tag);
        for (std::size_t i = 0; errors != nullptr && i < rows.size(); ++i) {
            errorSum =
                errorSum + mistakes(load(scores + i * model.width + c), broadcast(model.targets[rows[i]]));
        }
        LossSum lossSum(model);
        for (std::size_t i = 0; (WithSlopes || c < model.columns) && i < rows.size(); ++i) {
            double* cell = scores + i * model.width + c;
            const Vec target = broadcast(model.targets[rows[i]]);
            const Vec slopes =
                WithLoss ? lossSum.add(load(cell), target) : slopesOf(model, load(cell), target);
            if constexpr (WithSlopes) {
                store(slopes, cell);
            }
        }
        if constexpr (WithLoss) {
            store(lossSum.total(), losses + c);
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
    if (model.width == 1) {
        const RowEnd end(model.features);
        for (std::size_t i = 0; i < rows.size(); i += group) {
            addNarrowGroup(end, rowGroup(model, rows, i), rows.size() - i, slopes + i, gradient);
        }
        return;
    }
    // NOLINTNEXTLINE(cppcoreguidelines-pro-type-member-init): only the filled ones are read.
    std::array<const double*, tileCapacity> starts;
    std::ranges::transform(rows, starts.begin(), [&](RowIndex row) HWY_ATTR { return denseRow(model, row); });
    const std::span tile(starts.data(), rows.size());
    const std::size_t width = model.width;
    const std::size_t features = model.features;
    sweepEvenly(model.columns, [&](std::size_t c, auto vectors) HWY_ATTR {
        std::size_t j = 0;
        for (; j + group <= features; j += group) {
            addToFeatures<vectors(), group>(width, tile, j, slopes + c, gradient + c);
        }
        for (; j < features; ++j) {
            addToFeatures<vectors(), 1>(width, tile, j, slopes + c, gradient + c);
        }
    });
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
    for (std::size_t c = 0; model.intercept && c < width; c += lanes) {
        // The scores of a narrow model lie side by side.
        const Vec offset = width == 1 ? broadcast(*intercept) : load(intercept + c);
        for (std::size_t at = c; at < count * width; at += std::max(width, lanes)) {
            store(load(scores + at) + offset, scores + at);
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

void computeLosses(const Model& model, RowSpan rows, double* scores, double* losses, double* errors) {
    if (model.width == 1 || model.hasClasses()) {
        anySlopes<true>(model, rows, scores, losses, errors);
    } else {
        columnSlopes<true, false>(model, rows, scores, losses, errors);
    }
}

void computeTanh(double* values, std::size_t count) {
    // tanh x = (exp 2x − 1)/(exp 2x + 1), to within round-off in 1. From 20 on it is ±1.
    const Vec saturated = broadcast(20);
    for (std::size_t i = 0; i < count; i += lanes) {
        const Vec x = hn::Min(saturated, hn::Max(hn::Neg(saturated), load(values + i)));
        const auto [power, numerator, denominator] = exponentialOf(tag, x + x);
        store(hn::MulSub(power, numerator, denominator) / hn::MulAdd(power, numerator, denominator),
              values + i);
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
HWY_EXPORT(computeLosses);
HWY_EXPORT(computeTanh);
HWY_EXPORT(accumulate);

void tileScores(const Model& model, RowSpan rows, std::size_t count, const double* weights,
                const double* table, double* scores) {
    HWY_DYNAMIC_DISPATCH(computeScores)(model, rows, count, weights, table, scores);
}

void tileSlopes(const Model& model, RowSpan rows, double* scores, double* losses, double* errors) {
    HWY_DYNAMIC_DISPATCH(computeSlopes)(model, rows, scores, losses, errors);
}

void tileLosses(const Model& model, RowSpan rows, double* scores, double* losses, double* errors) {
    HWY_DYNAMIC_DISPATCH(computeLosses)(model, rows, scores, losses, errors);
}

void applyTanh(double* values, std::size_t count) {
    HWY_DYNAMIC_DISPATCH(computeTanh)(values, count);
}

void addTile(const Model& model, RowSpan rows, const double* slopes, double* gradient) {
    HWY_DYNAMIC_DISPATCH(accumulate)(model, rows, slopes, gradient);
}

} // namespace crescendo::kernels
#endif
