#pragma once

#include <cstdint>
#include <span>

// Sums over some columns of a matrix whose columns lie one after another, without padding. For a model whose
// features are all 0 or 1, these are its scores and its gradient.
namespace crescendo::kernels {

/// sum += Σ of the listed columns, each as long as `sum`.
void sumListedColumns(const double* matrix, std::span<const std::uint32_t> listed, std::span<double> sum);

/// Each listed column += `term`.
void addToListedColumns(std::span<const double> term, std::span<const std::uint32_t> listed, double* matrix);

} // namespace crescendo::kernels
