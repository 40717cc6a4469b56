#include "core/kernels/listed_columns.h"

#include "core/kernels/model.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/kernels/listed_columns.cpp"
#include <hwy/foreach_target.h>

#include "core/kernels/rows-inl.h"

HWY_BEFORE_NAMESPACE();
namespace crescendo::kernels::HWY_NAMESPACE {
namespace {

/// Calls visit(tag, first entry) for vectors that cover a column exactly: whole ones, and then ever narrower.
template <std::size_t Lanes = lanes, class Visit>
HWY_INLINE void forEachVector(std::size_t first, std::size_t length, const Visit& visit) {
    for (; first + Lanes <= length; first += Lanes) {
        visit(hn::CappedTag<double, Lanes>(), first);
    }
    if constexpr (Lanes > 1) {
        forEachVector<Lanes / 2>(first, length, visit);
    }
}

HWY_INLINE void prefetchColumns(const double* matrix, std::span<const std::uint32_t> listed,
                                std::size_t length) {
    for (const std::size_t column : listed) {
        prefetchBytes(matrix + column * length, length * sizeof(double));
    }
}

void gatherColumns(const double* matrix, std::span<const std::uint32_t> listed, std::span<double> sum) {
    const std::size_t length = sum.size();
    prefetchColumns(matrix, listed, length);
    forEachVector(0, length, [&](auto d, std::size_t first) HWY_ATTR {
        auto total = hn::LoadU(d, &sum[first]);
        for (const std::size_t column : listed) {
            total = total + hn::LoadU(d, matrix + column * length + first);
        }
        hn::StoreU(total, d, &sum[first]);
    });
}

void scatterColumns(std::span<const double> term, std::span<const std::uint32_t> listed, double* matrix) {
    const std::size_t length = term.size();
    prefetchColumns(matrix, listed, length);
    forEachVector(0, length, [&](auto d, std::size_t first) HWY_ATTR {
        const auto part = hn::LoadU(d, &term[first]);
        for (const std::size_t column : listed) {
            double* cells = matrix + column * length + first;
            hn::StoreU(hn::LoadU(d, cells) + part, d, cells);
        }
    });
}

} // namespace
} // namespace crescendo::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crescendo::kernels {

HWY_EXPORT(gatherColumns);
HWY_EXPORT(scatterColumns);

void sumListedColumns(const double* matrix, std::span<const std::uint32_t> listed, std::span<double> sum) {
    HWY_DYNAMIC_DISPATCH(gatherColumns)(matrix, listed, sum);
}

void addToListedColumns(std::span<const double> term, std::span<const std::uint32_t> listed, double* matrix) {
    HWY_DYNAMIC_DISPATCH(scatterColumns)(term, listed, matrix);
}

} // namespace crescendo::kernels
#endif
