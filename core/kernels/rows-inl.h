// Products with one row. Highway includes this once for each instruction set.
#if defined(CRESCENDO_ROWS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef CRESCENDO_ROWS_INL
#undef CRESCENDO_ROWS_INL
#else
#define CRESCENDO_ROWS_INL
#endif

#include "core/kernels/model.h"

#include <hwy/highway.h>

#include <algorithm>

HWY_BEFORE_NAMESPACE();
namespace crescendo::kernels::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, padding>;
using Vec = hn::Vec<Tag>;
inline constexpr Tag tag;
inline constexpr std::size_t lanes = hn::MaxLanes(Tag());

HWY_INLINE Vec load(const double* from) {
    return hn::LoadU(tag, from);
}

HWY_INLINE void store(Vec vector, double* to) {
    hn::StoreU(vector, tag, to);
}

HWY_INLINE Vec broadcast(double value) {
    return hn::Set(tag, value);
}

HWY_INLINE double sumOfLanes(Vec vector) {
    return hn::GetLane(hn::SumOfLanes(tag, vector));
}

HWY_INLINE Vec keepFirst(std::size_t count, Vec vector) {
    return hn::IfThenElseZero(hn::FirstN(tag, count), vector);
}

/// Covers the columns from `first` to `end` with calls `sweep(column, vectors)`, each for as many vectors as
/// it can, up to `Most`. Their number comes as a std::integral_constant, so that they can stay in registers.
template <std::size_t Most, class Sweep>
HWY_INLINE void sweepColumns(std::size_t first, std::size_t end, const Sweep& sweep) {
    for (; first + (Most - 1) * lanes < end; first += Most * lanes) {
        sweep(first, std::integral_constant<std::size_t, Most>());
    }
    if constexpr (Most > 1) {
        sweepColumns<Most - 1>(first, end, sweep);
    }
}

/// Loads what is left of a dense row after its whole vectors, and zeros after that.
///
/// Rows are not padded. A load that reached into the next row, even a masked one, would wait for a cache line
/// that nobody has fetched. So this loads the row's last `lanes` values and turns them into place.
class RowEnd {
public:
    HWY_INLINE explicit RowEnd(std::size_t features)
        : first_(features / lanes * lanes),
          count_(features - first_),
          from_(features < lanes ? 0 : features - lanes),
          turn_(hn::IndicesFromVec(tag,
                                   hn::And(hn::Iota(Positions(), static_cast<std::int64_t>(first_ - from_)),
                                           hn::Set(Positions(), lanes - 1)))) {}

    /// The feature at which it starts.
    std::size_t first() const { return first_; }
    bool empty() const { return count_ == 0; }
    HWY_INLINE Vec of(const double* row) const {
        return keepFirst(count_, hn::TableLookupLanes(load(row + from_), turn_));
    }

private:
    using Positions = hn::RebindToSigned<Tag>;

    std::size_t first_;
    std::size_t count_;
    std::size_t from_;
    decltype(hn::IndicesFromVec(tag, hn::Zero(Positions()))) turn_;
};

HWY_INLINE const double* denseRow(const Model& model, RowIndex row) {
    return model.values + row * model.features;
}

struct SparseRow {
    const double* values;
    const std::uint32_t* indices;
    std::size_t size;
};

HWY_INLINE SparseRow sparseRow(const Model& model, RowIndex row) {
    const std::size_t first = model.offsets[row];
    return {model.values + first, model.indices + first, model.offsets[row + 1] - first};
}

HWY_INLINE void prefetchBytes(const void* start, std::size_t bytes) {
    const char* first = static_cast<const char*>(start);
    for (std::size_t at = 0; at < bytes; at += 64) {
        __builtin_prefetch(first + at);
    }
    __builtin_prefetch(first + bytes - 1);
}

/// Fetches what later rows of a list will need, so that their memory latency hides behind this one's work.
///
/// With AVX-512, dense rows are fetched a burst at a time, which lets their page walks overlap. Older
/// processors get one row in each step: Zen 3 drops the requests for which it has no room, and bursts halve
/// its speed.
class Lookahead {
public:
    Lookahead(const Model& model, RowSpan rows, const double* table)
        : model_(model),
          rows_(rows),
          table_(table),
          distance_(std::clamp<std::size_t>(800 / (model.features + 1), 1, 16)) {}

    HWY_INLINE void from(std::size_t position) {
        if (model_.sparse()) {
            fromSparse(position);
        } else if (!inBursts) {
            for (; isDue(position); ++fetched_) {
                fetchScalars(rows_[fetched_]);
                fetchDense(rows_[fetched_]);
            }
        } else if (isDue(position)) {
            fetchBurst();
        }
    }

    HWY_INLINE void fromSparse(std::size_t position) const {
        if (position + sparseDistance < rows_.size()) {
            fetchSparse(rows_[position + sparseDistance]);
            __builtin_prefetch(model_.offsets +
                               rows_[std::min(position + 2 * sparseDistance, rows_.size() - 1)]);
        }
    }

private:
    HWY_INLINE bool isDue(std::size_t position) const {
        return position + distance_ >= fetched_ && fetched_ < rows_.size();
    }

    HWY_INLINE void fetchScalars(RowIndex row) const {
        __builtin_prefetch(model_.targets + row);
        if (table_ != nullptr && model_.columns == 1) {
            __builtin_prefetch(table_ + row);
        } else if (table_ != nullptr) {
            prefetchBytes(table_ + row * model_.columns, model_.columns * sizeof(double));
        }
    }

    HWY_INLINE void fetchDense(RowIndex row) const {
        prefetchBytes(denseRow(model_, row), std::max(model_.features, lanes) * sizeof(double));
    }

    HWY_NOINLINE void fetchBurst() {
        const RowSpan burst = rows_.subspan(fetched_, std::min(distance_, rows_.size() - fetched_));
        fetched_ += burst.size();
        for (const RowIndex row : burst) {
            fetchScalars(row);
        }
        for (const RowIndex row : burst) {
            fetchDense(row);
        }
    }

    /// Eight values, or sixteen indices, fill a cache line. The loop has the same length for every row, so
    /// that the processor predicts its end; it fetches the rest of a longer row unasked.
    HWY_INLINE void fetchSparse(RowIndex row) const {
        fetchScalars(row);
        const SparseRow entries = sparseRow(model_, row);
        for (std::size_t k = 0; k < model_.usualEntries; k += 16) {
            __builtin_prefetch(entries.values + std::min(k, entries.size));
            __builtin_prefetch(entries.values + std::min(k + 8, entries.size));
            __builtin_prefetch(entries.indices + std::min(k, entries.size));
        }
        // gather() reads two entries past the end.
        __builtin_prefetch(entries.values + entries.size + 2);
        __builtin_prefetch(entries.indices + entries.size + 2);
    }

    static constexpr bool inBursts = lanes >= 8;
    static constexpr std::size_t sparseDistance = 8;

    Model model_; ///< A copy, which no store in a kernel can seem to change.
    RowSpan rows_;
    const double* table_;
    std::size_t distance_;
    std::size_t fetched_ = 0;
};

HWY_INLINE double denseDot(const double* row, const double* weights, const RowEnd& end) {
    const std::size_t features = end.first();
    Vec a = hn::Zero(tag);
    Vec b = a;
    std::size_t j = 0;
    if (features >= 8 * lanes) {
        Vec c = a;
        Vec d = a;
        for (; j + 4 * lanes <= features; j += 4 * lanes) {
            a = hn::MulAdd(load(row + j), load(weights + j), a);
            b = hn::MulAdd(load(row + j + lanes), load(weights + j + lanes), b);
            c = hn::MulAdd(load(row + j + 2 * lanes), load(weights + j + 2 * lanes), c);
            d = hn::MulAdd(load(row + j + 3 * lanes), load(weights + j + 3 * lanes), d);
        }
        a = a + c;
        b = b + d;
    }
    for (; j + 2 * lanes <= features; j += 2 * lanes) {
        a = hn::MulAdd(load(row + j), load(weights + j), a);
        b = hn::MulAdd(load(row + j + lanes), load(weights + j + lanes), b);
    }
    if (j + lanes <= features) {
        a = hn::MulAdd(load(row + j), load(weights + j), a);
        j += lanes;
    }
    if (!end.empty()) {
        b = hn::MulAdd(end.of(row), load(weights + j), b);
    }
    return sumOfLanes(a + b);
}

/// With many columns the weights are far beyond the cache, and neighbouring lines come faster together. So
/// each visit to a feature takes this many vectors.
inline constexpr std::size_t longRun = 4;

template <std::size_t Vectors>
HWY_INLINE void scoreColumns(SparseRow row, const double* weights, std::size_t width, double* scores) {
    Vec even[Vectors];
    Vec odd[Vectors];
    std::fill_n(even, Vectors, hn::Zero(tag));
    std::fill_n(odd, Vectors, hn::Zero(tag));
    const auto add = [&](std::size_t k, Vec* sums) HWY_ATTR {
        const double* cells = weights + row.indices[k] * width;
        for (std::size_t v = 0; v < Vectors; ++v) {
            sums[v] = hn::MulAdd(broadcast(row.values[k]), load(cells + v * lanes), sums[v]);
        }
    };
    const std::size_t pairs = row.size / 2 * 2;
    for (std::size_t k = 0; k < pairs; k += 2) {
        add(k, even);
        add(k + 1, odd);
    }
    if (pairs < row.size) {
        add(pairs, even);
    }
    for (std::size_t v = 0; v < Vectors; ++v) {
        store(even[v] + odd[v], scores + v * lanes);
    }
}

template <std::size_t Vectors>
HWY_INLINE void addToColumns(SparseRow row, const double* factors, std::size_t width, double* target) {
    Vec factor[Vectors];
    for (std::size_t v = 0; v < Vectors; ++v) {
        factor[v] = load(factors + v * lanes);
    }
    for (std::size_t k = 0; k < row.size; ++k) {
        const Vec value = broadcast(row.values[k]);
        double* cells = target + row.indices[k] * width;
        for (std::size_t v = 0; v < Vectors; ++v) {
            store(hn::MulAdd(value, factor[v], load(cells + v * lanes)), cells + v * lanes);
        }
    }
}

/// scores = rowᵀ·weights for each of `width` columns.
template <bool Wide>
HWY_INLINE void sparseScores(SparseRow row, const double* weights, std::size_t width, double* scores) {
    if constexpr (Wide) {
        std::size_t c = 0;
        for (; c + longRun * lanes <= width; c += longRun * lanes) {
            scoreColumns<longRun>(row, weights + c, width, scores + c);
        }
        for (; c < width; c += lanes) {
            scoreColumns<1>(row, weights + c, width, scores + c);
        }
    } else {
        const std::size_t pairs = row.size / 2 * 2;
        double even = pairs < row.size ? row.values[pairs] * weights[row.indices[pairs]] : 0;
        double odd = 0;
        for (std::size_t k = 0; k < pairs; k += 2) {
            even += row.values[k] * weights[row.indices[k]];
            odd += row.values[k + 1] * weights[row.indices[k + 1]];
        }
        *scores = even + odd;
    }
}

/// target += row·factorsᵀ.
template <bool Wide>
HWY_INLINE void addSparseRow(SparseRow row, const double* factors, std::size_t width, double* target) {
    if constexpr (Wide) {
        std::size_t c = 0;
        for (; c + longRun * lanes <= width; c += longRun * lanes) {
            addToColumns<longRun>(row, factors + c, width, target + c);
        }
        for (; c < width; c += lanes) {
            addToColumns<1>(row, factors + c, width, target + c);
        }
    } else {
        const double factor = *factors;
        for (std::size_t k = 0; k < row.size; ++k) {
            target[row.indices[k]] += factor * row.values[k];
        }
    }
}

} // namespace crescendo::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
