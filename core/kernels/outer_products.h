#pragma once

#include "core/kernels/model.h"
#include "core/support/buffer.h"

namespace crescendo::kernels {

/// Several symmetric matrices Σᵣ cᵣ·aᵣaᵣᵀ over the same rows aᵣ, each with factors cᵣ of its own. The Hessian
/// of a linear model is made of these, one for each pair of classes.
///
/// Dense rows are gathered into a tile, which is then multiplied by its own transpose with vector code. A
/// sparse row adds the products of its entries directly.
class OuterProducts {
public:
    /// Each matrix has `size` rows and columns. With `appendsOne`, rows are given without their last entry,
    /// which is 1.
    OuterProducts(std::size_t size, std::size_t matrices, bool appendsOne);

    /// `factors` has one entry for each matrix.
    void addDense(const double* row, const double* factors);
    /// The indices rise.
    void addSparse(std::span<const std::uint32_t> indices, const double* values, const double* factors);

    /// Must follow the last row.
    void finish();

    double at(std::size_t matrix, std::size_t i, std::size_t j) const {
        return sums_[(matrix * stride_ + std::max(i, j)) * stride_ + std::min(i, j)];
    }

private:
    std::size_t size_;
    std::size_t stride_; ///< The size, padded to whole vectors.
    std::size_t matrices_;
    bool appendsOne_;
    Buffer<double> sums_; ///< Row after row; only the lower triangles mean anything.
    Buffer<double> tile_;
    Buffer<double> scaledTile_;
    Buffer<double> factors_; ///< Those of the tile's rows, matrix after matrix.
    std::size_t rowsInTile_ = 0;
};

} // namespace crescendo::kernels
