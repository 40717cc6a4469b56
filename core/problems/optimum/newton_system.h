#pragma once

#include "core/problems/problem.h"

namespace crescendo {

/// Linear systems in the Hessian of F at one point, solved by conjugate gradients with its diagonal as
/// the preconditioner.
class NewtonSystem {
public:
    /// `damping` times the diagonal is added, which keeps solutions finite where features are collinear.
    NewtonSystem(const Problem& problem, const Vector& w, double damping, const std::stop_token& stop);

    /// Leaves a weight out of the system; its entry in a solution is 0.
    void hold(std::size_t weight) { inverseDiagonal_[weight] = 0; }

    /// Until the residual has shrunk by the factor `accuracy`.
    Vector solve(const Vector& rightSide, double accuracy);

private:
    std::unique_ptr<Curvature> curvature_;
    Vector shift_;
    Vector inverseDiagonal_;
};

} // namespace crescendo
