#include "core/kernels/outer_products.h"

#include "core/kernels/tiles.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/kernels/outer_products.cpp"
#include <hwy/foreach_target.h>

#include "core/kernels/rows-inl.h"

HWY_BEFORE_NAMESPACE();
namespace crescendo::kernels::HWY_NAMESPACE {
namespace {

/// A patch of the result stays in registers while the tile's rows go by. Four rows of three vectors, with
/// their operands, fill the sixteen registers of AVX2.
constexpr std::size_t patchRows = 4;
constexpr std::size_t patchVectors = 3;

/// patch += leftᵀ·right, over `count` rows. All three arrays have the same stride.
template <std::size_t Vectors>
HWY_INLINE void addPatch(const double* left, const double* right, std::size_t count, std::size_t stride,
                         double* patch) {
    Vec sums[patchRows][Vectors];
    for (std::size_t i = 0; i < patchRows; ++i) {
        for (std::size_t v = 0; v < Vectors; ++v) {
            sums[i][v] = load(patch + i * stride + v * lanes);
        }
    }
    for (std::size_t r = 0; r < count; ++r, left += stride, right += stride) {
        HWY_UNROLL(4)
        for (std::size_t i = 0; i < patchRows; ++i) {
            HWY_UNROLL(3)
            for (std::size_t v = 0; v < Vectors; ++v) {
                sums[i][v] = hn::MulAdd(broadcast(left[i]), load(right + v * lanes), sums[i][v]);
            }
        }
    }
    for (std::size_t i = 0; i < patchRows; ++i) {
        for (std::size_t v = 0; v < Vectors; ++v) {
            store(sums[i][v], patch + i * stride + v * lanes);
        }
    }
}

/// lower += tileᵀ·diag(factors)·tile, on and below the diagonal.
void addTileProduct(const double* tile, const double* factors, std::size_t count, std::size_t size,
                    double* scaled, double* lower) {
    const std::size_t stride = roundUp(size, padding);
    for (std::size_t r = 0; r < count; ++r) {
        for (std::size_t at = r * stride; at < (r + 1) * stride; at += lanes) {
            store(load(tile + at) * broadcast(factors[r]), scaled + at);
        }
    }
    // One strip of columns at a time, so that its part of the scaled tile stays in the first-level cache.
    constexpr std::size_t stripWidth = patchVectors * lanes;
    for (std::size_t strip = 0; strip < size; strip += stripWidth) {
        for (std::size_t i = strip / patchRows * patchRows; i < size; i += patchRows) {
            const std::size_t end = std::min(strip + stripWidth, i + patchRows);
            sweepColumns<patchVectors>(strip, end, [&](std::size_t j, auto vectors) HWY_ATTR {
                addPatch<vectors()>(tile + i, scaled + j, count, stride, lower + i * stride + j);
            });
        }
    }
}

/// lower += factor·aaᵀ for a sparse a. Two rows of the result at a time share each load of an entry.
void addSparseProduct(const std::uint32_t* indices, const double* values, std::size_t count, double factor,
                      std::size_t stride, double* lower) {
    const std::size_t odd = count % 2;
    if (odd == 1) {
        lower[indices[0] * (stride + 1)] += factor * values[0] * values[0];
    }
    for (std::size_t k = odd; k < count; k += 2) {
        double* first = lower + indices[k] * stride;
        double* second = lower + indices[k + 1] * stride;
        const double firstFactor = factor * values[k];
        const double secondFactor = factor * values[k + 1];
        for (std::size_t l = 0; l <= k; ++l) {
            const std::size_t j = indices[l];
            const double value = values[l];
            first[j] += firstFactor * value;
            second[j] += secondFactor * value;
        }
        second[indices[k + 1]] += secondFactor * values[k + 1];
    }
}

} // namespace
} // namespace crescendo::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crescendo::kernels {

HWY_EXPORT(addTileProduct);
HWY_EXPORT(addSparseProduct);

OuterProducts::OuterProducts(std::size_t size, std::size_t matrices, bool appendsOne)
    : size_(size),
      stride_(roundUp(size, padding)),
      matrices_(matrices),
      appendsOne_(appendsOne),
      sums_(matrices * stride_ * stride_),
      tile_(tileCapacity * stride_),
      scaledTile_(tile_.size()),
      factors_(matrices * tileCapacity) {
    for (std::size_t r = 0; appendsOne && r < tileCapacity; ++r) {
        tile_[r * stride_ + size - 1] = 1;
    }
}

void OuterProducts::addDense(const double* row, const double* factors) {
    std::copy_n(row, size_ - (appendsOne_ ? 1 : 0), &tile_[rowsInTile_ * stride_]);
    for (std::size_t m = 0; m < matrices_; ++m) {
        factors_[m * tileCapacity + rowsInTile_] = factors[m];
    }
    if (++rowsInTile_ == tileCapacity) {
        finish();
    }
}

void OuterProducts::addSparse(std::span<const std::uint32_t> indices, const double* values,
                              const double* factors) {
    for (std::size_t m = 0; m < matrices_; ++m) {
        double* lower = &sums_[m * stride_ * stride_];
        HWY_DYNAMIC_DISPATCH(addSparseProduct)(indices.data(), values, indices.size(), factors[m], stride_,
                                               lower);
        if (appendsOne_) {
            double* lastRow = lower + (size_ - 1) * stride_;
            for (std::size_t k = 0; k < indices.size(); ++k) {
                lastRow[indices[k]] += factors[m] * values[k];
            }
            lastRow[size_ - 1] += factors[m];
        }
    }
}

void OuterProducts::finish() {
    for (std::size_t m = 0; rowsInTile_ > 0 && m < matrices_; ++m) {
        HWY_DYNAMIC_DISPATCH(addTileProduct)(tile_.data(), &factors_[m * tileCapacity], rowsInTile_, size_,
                                             scaledTile_.data(), &sums_[m * stride_ * stride_]);
    }
    rowsInTile_ = 0;
}

} // namespace crescendo::kernels
#endif
