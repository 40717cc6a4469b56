#pragma once

#include "core/kernels/loss.h"

#include <numeric>

namespace crescendo::kernels {

/// Doubles in the widest vector of any instruction set; arrays are padded to multiples of it.
inline constexpr std::size_t padding = 8;

/// A linear model as the kernels see it.
///
/// Weights have columns: the classes of a multinomial model, or else independent iterates that share
/// each row's load. An array of weights holds `width` numbers for each feature, then padding, then
/// `width` numbers for the intercept. A model of width 1 is vectorised over features, a wider one over
/// columns, where the result of a column does not depend on the others or on their number.
struct Model {
    const double* values = nullptr;         ///< Row after row.
    const std::uint32_t* indices = nullptr; ///< The feature of each value; null for dense rows.
    const std::size_t* offsets = nullptr;   ///< Where each sparse row starts.
    const double* targets = nullptr;        ///< ±1, a real number, or the number of a class.
    std::size_t features = 0;
    const Loss* loss = nullptr;
    LossKernel kernel = LossKernel::General; ///< The loss's, at hand for the inner loops.
    bool intercept = false;
    std::size_t columns = 1;
    std::size_t width = 1;
    std::size_t classGroups = 1;  ///< Iterates with classes side by side, which only a LinearPass takes.
    std::size_t usualEntries = 0; ///< Most sparse rows have no more.

    bool sparse() const { return indices != nullptr; }

    /// Whether the columns are the classes of one iterate.
    bool hasClasses() const { return kernel == LossKernel::Softmax; }

    /// For a model without classes.
    const ScalarLoss& scalarLoss() const { return static_cast<const ScalarLoss&>(*loss); }

    std::size_t interceptOffset() const { return roundUp(features, padding) * width; }
    std::size_t arraySize() const { return interceptOffset() + roundUp(width, padding); }
    /// Without the room for an intercept that the model does not have.
    std::size_t usedSize() const { return intercept ? arraySize() : interceptOffset(); }

    /// ‖aᵢ‖², with 1 for an intercept.
    double squaredNorm(std::size_t row) const {
        const double* first = values + (sparse() ? offsets[row] : row * features);
        const double* last = values + (sparse() ? offsets[row + 1] : (row + 1) * features);
        return std::inner_product(first, last, first, 0.0) + (intercept ? 1 : 0);
    }

    Model withWideColumns(std::size_t count) const {
        Model wide = *this;
        wide.columns = count;
        wide.classGroups = 1;
        wide.width = roundUp(count, padding);
        return wide;
    }
};

} // namespace crescendo::kernels
