#pragma once

#include "core/data/matrix.h"

#include <functional>

namespace crescendo {

/// Above this share of non-zeros, dense rows are both smaller and faster.
inline constexpr double denseFrom = 1.0 / 3;

/// Collects rows, as a sparse matrix while they are mostly zeros and otherwise as a dense one, so that it
/// never holds much more than the result needs.
class MatrixBuilder {
public:
    explicit MatrixBuilder(std::size_t features, bool mayBeDense = true);

    /// Features rise within a row.
    void add(std::size_t feature, double value) {
        if (dense_) {
            values_[rows_ * features_ + feature] = value;
        } else if (value != 0) {
            indices_.append(static_cast<std::uint32_t>(feature));
            values_.append(value);
        }
    }
    void endRow();
    void addRow(std::span<const double> row);

    /// Adds rowAt(0) … rowAt(count − 1). Most of the time goes to touching fresh pages, which idle cores
    /// share.
    void addRows(std::size_t count, const std::function<std::span<const double>(std::size_t)>& rowAt);

    std::size_t bytes() const { return 8 * (values_.size() + offsets_.size()) + 4 * indices_.size(); }
    Matrix finish();

private:
    void reconsiderStorage();

    std::size_t features_;
    std::size_t rows_ = 0;
    std::size_t nextLook_; ///< At how many rows.
    bool dense_ = false;   ///< The values then end with a row of zeros that is being filled.
    Buffer<std::size_t> offsets_;
    Buffer<std::uint32_t> indices_;
    Buffer<double> values_;
};

/// From rows whose entries are in any order. Entries at one place add up, and zeros are dropped.
Matrix tidySparseMatrix(std::size_t features, Buffer<std::size_t> offsets, Buffer<std::uint32_t> indices,
                        Buffer<double> values);

} // namespace crescendo
