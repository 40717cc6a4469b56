#pragma once

#include "core/problems/models/sample_derivatives.h"
#include "core/problems/optimum/block_inverse.h"

#include <optional>

namespace crescendo {

/// A damping below this leaves the Newton decrement as it is.
inline constexpr double negligibleDamping = 1e-9;

/// Linear systems in the Hessian of F on a sample of the rows.
///
/// A Hessian that takes less time to form and factor than a few products with it is factored. Any other is
/// left to conjugate gradients, whose preconditioner is at first the diagonal. Whenever the products since
/// the last choice have cost as much as a BlockInverse would, one is made, and it then serves later points
/// too. So easy problems never pay for it, and hard ones pay at most twice.
class NewtonSystem {
public:
    struct Setup {
        RowSpan rows;
        double l2 = 0;
        /// This multiple of the diagonal is added, which keeps solutions finite where features are collinear.
        double damping = 0;
        /// The Hessian is factored if that takes no longer than this many products with it.
        double productsExpected = 8;
        /// Whether the Hessian is nearly that of the last point, so that its factor is a good preconditioner.
        bool isNearlyTheSame = false;
    };

    NewtonSystem(const Problem& problem, SampleDerivatives& derivatives, std::stop_token stop);

    /// The rows count at the weights at which the derivatives last saw them.
    void moveTo(const Setup& setup);
    /// Leaves a weight out of the system at this point; its entry in a solution is 0. Only under an L1
    /// penalty.
    void hold(std::size_t weight) { inverseDiagonal_[weight] = 0; }
    /// Until the residual has shrunk by the factor `accuracy`, or exactly if the Hessian is factored.
    Vector solve(Vector rightSide, double accuracy);
    /// Whether the last solve got there.
    bool wasAccurate() const { return wasAccurate_; }
    bool isFactored() const { return factorIsOfPoint_; }
    /// All its work so far, in row gradients.
    double gradients() const { return gradients_; }

private:
    double penaltyOn(std::size_t weight) const { return weight < problem_.penalised() ? setup_.l2 : 0; }
    bool separatesCommonShift() const;
    Vector removeCommonShift(Vector& vector) const;
    void factorWhole();
    void findDiagonal();
    Vector solveWithOldFactor(const Vector& rightSide, double accuracy);
    void precondition(const Vector& residual, Vector& result) const;
    /// Goes on from x for at most that many steps.
    void iterate(Vector& x, Vector& residual, const Vector& rightSide, double accuracy, double mostSteps);
    Vector solveIteratively(const Vector& rightSide, double accuracy);

    const Problem& problem_;
    SampleDerivatives& derivatives_;
    std::stop_token stop_;
    Setup setup_;
    std::optional<Eigen::LLT<Eigen::MatrixXd>> factor_;
    bool factorIsOfPoint_ = false;    ///< Otherwise it is only a preconditioner.
    bool blocksAreOfHessian_ = false; ///< It has hardly changed since they were formed.
    Vector shift_;                    ///< The penalty and the damping, which are added to the diagonal.
    Vector inverseDiagonal_;
    std::unique_ptr<BlockInverse> blocks_;
    double rowsSinceBlocks_ = 0; ///< In all products.
    double gradients_ = 0;
    bool wasAccurate_ = false;
};

} // namespace crescendo
