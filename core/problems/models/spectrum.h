#pragma once

#include "core/data/matrix.h"

#include <functional>
#include <stop_token>

namespace crescendo {

/// The largest eigenvalue of a positive semi-definite operator, by Lanczos iteration.
double largestEigenvalue(std::size_t size, const std::function<Vector(const Vector&)>& times);

/// The least eigenvalue of AᵀA/n, where A has a column of ones if there is an intercept. It is 0 where the
/// matrix is singular to round-off, and where finding it would not be cheap.
double leastGramEigenvalue(const Matrix& matrix, bool intercept, const std::stop_token& stop);

} // namespace crescendo
