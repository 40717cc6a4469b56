#pragma once

#include "core/problems/models/linear_problem.h"
#include "core/problems/models/sample_derivatives.h"

namespace crescendo {

/// The Hessian of a linear model on m rows is (1/m) Σ aᵢaᵢᵀ ⊗ ∇²ℓᵢ. This keeps each row's slopes, from which
/// the loss gives ∇²ℓᵢ.
std::unique_ptr<SampleDerivatives> linearDerivatives(const LinearProblem& problem, std::stop_token stop);

} // namespace crescendo
