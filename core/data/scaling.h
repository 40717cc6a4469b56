#pragma once

#include "core/data/matrix.h"

#include <string_view>

namespace crescendo {

/// What was done to the file's columns: a value x became (x − centre)/divisor.
struct Scaling {
    Vector centres;        ///< Empty if nothing was subtracted,
    Vector divisors;       ///< or divided.
    bool unitRows = false; ///< Each row was divided by its length, which no weights can undo.
};

/// Fits "standardize", "max-abs" or "unit-rows" on the training rows and applies it to both matrices.
/// Standardising makes them dense. A feature that is constant, or is so but for round-off, is not divided,
/// nor is an empty row.
Scaling applyScaling(std::string_view scaling, Matrix& train, Matrix& test);

/// Gives each NaN the mean of its feature's other training values, or 0, and returns how many there were.
std::size_t fillMissing(Matrix& train, Matrix& test);

/// Whether some features are so much larger than others that they alone would decide the step.
bool scalesDifferWidely(const Matrix& matrix);

} // namespace crescendo
