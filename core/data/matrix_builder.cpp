#include "core/data/matrix_builder.h"

#include "core/support/parallel.h"

namespace crescendo {

MatrixBuilder::MatrixBuilder(std::size_t features, bool mayBeDense)
    : features_(features), nextLook_(mayBeDense ? 64 : 0), offsets_(1) {}

void MatrixBuilder::endRow() {
    ++rows_;
    if (dense_) {
        values_.resize((rows_ + 1) * features_);
        return;
    }
    offsets_.append(values_.size());
    if (rows_ == nextLook_) {
        reconsiderStorage();
    }
}

void MatrixBuilder::addRow(std::span<const double> row) {
    if (dense_) {
        std::ranges::copy(row, &values_[rows_ * features_]);
    }
    for (std::size_t j = 0; !dense_ && j < row.size(); ++j) {
        add(j, row[j]);
    }
    endRow();
}

void MatrixBuilder::addRows(std::size_t count,
                            const std::function<std::span<const double>(std::size_t)>& rowAt) {
    std::size_t first = 0;
    for (; first < count && !dense_; ++first) {
        addRow(rowAt(first));
    }
    const std::size_t rest = count - first;
    if (rest == 0) {
        return;
    }
    values_.resize((rows_ + rest + 1) * features_);
    constexpr std::size_t valuesInPart = 250'000; // A huge page.
    const std::size_t parts = 1 + rest * features_ / valuesInPart;
    parallelFor(parts, [&](std::size_t part) {
        for (std::size_t r = rest * part / parts; r < rest * (part + 1) / parts; ++r) {
            std::ranges::copy(rowAt(first + r), &values_[(rows_ + r) * features_]);
        }
    });
    rows_ += rest;
}

void MatrixBuilder::reconsiderStorage() {
    nextLook_ += nextLook_ / 2;
    if (real(values_.size()) > denseFrom * real(rows_) * real(features_)) {
        Matrix matrix = finish();
        matrix.makeDense();
        values_ = std::move(matrix).takeValues();
        values_.resize((rows_ + 1) * features_);
        dense_ = true;
    }
}

Matrix MatrixBuilder::finish() {
    return dense_ ? Matrix::dense(rows_, features_, std::move(values_))
                  : Matrix::sparse(features_, std::move(offsets_), std::move(indices_), std::move(values_));
}

Matrix tidySparseMatrix(std::size_t features, Buffer<std::size_t> offsets, Buffer<std::uint32_t> indices,
                        Buffer<double> values) {
    std::vector<std::pair<std::uint32_t, double>> row;
    std::size_t kept = 0;
    for (std::size_t i = 0, k = 0; i + 1 < offsets.size(); ++i) {
        for (row.clear(); k < offsets[i + 1]; ++k) {
            row.emplace_back(indices[k], values[k]);
        }
        std::ranges::stable_sort(row, {}, &std::pair<std::uint32_t, double>::first);
        for (std::size_t e = 0; e < row.size(); ++e) {
            if (e + 1 < row.size() && row[e + 1].first == row[e].first) {
                row[e + 1].second += row[e].second;
            } else if (row[e].second != 0) {
                std::tie(indices[kept], values[kept]) = row[e];
                ++kept;
            }
        }
        offsets[i + 1] = kept;
    }
    return Matrix::sparse(features, std::move(offsets), std::move(indices), std::move(values));
}

} // namespace crescendo
