#pragma once

#include "core/problems/models/linear_problem.h"

namespace crescendo {

/// The Hessian (1/n) Σ aᵢaᵢᵀ ⊗ ∇²ℓᵢ of a linear model at w. It keeps each row's slopes, from which the loss
/// gives ∇²ℓᵢ.
std::unique_ptr<Curvature> linearCurvature(const LinearProblem& problem, const Vector& w,
                                           std::stop_token stop);

} // namespace crescendo
