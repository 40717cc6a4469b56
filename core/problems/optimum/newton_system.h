#pragma once

#include "core/problems/optimum/block_inverse.h"

namespace crescendo {

/// Linear systems in the Hessian of F, solved by preconditioned conjugate gradients.
///
/// The preconditioner is at first the diagonal. Whenever the products since the last choice have cost as much
/// as a BlockInverse would, one is made, and it then serves later points too. So easy problems never pay for
/// it, and hard ones pay at most twice.
class NewtonSystem {
public:
    NewtonSystem(const Problem& problem, std::stop_token stop);

    /// `damping` times the diagonal is added, which keeps solutions finite where features are collinear.
    void moveTo(const Vector& w, double damping);
    /// Leaves a weight out of the system at this point; its entry in a solution is 0. Only under an L1
    /// penalty.
    void hold(std::size_t weight) { inverseDiagonal_[weight] = 0; }
    /// Until the residual has shrunk by the factor `accuracy`.
    Vector solve(const Vector& rightSide, double accuracy);
    /// Whether the last solve got there.
    bool wasAccurate() const { return wasAccurate_; }

private:
    void precondition(const Vector& residual, Vector& result) const;
    /// Goes on from x for at most that many steps.
    void iterate(Vector& x, Vector& residual, const Vector& rightSide, double accuracy, double mostSteps);

    const Problem& problem_;
    std::stop_token stop_;
    std::unique_ptr<Curvature> curvature_;
    Vector shift_;
    Vector inverseDiagonal_;
    std::unique_ptr<BlockInverse> blocks_;
    double blockCost_;
    double productsSinceBlocks_ = 0;
    bool wasAccurate_ = false;
};

} // namespace crescendo
