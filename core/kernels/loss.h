#pragma once

#include "core/support/numbers.h"

// A model turns a row into scores z, and a loss ℓ(z, b) compares them with the row's target b. The
// derivatives dℓ/dz are called slopes. A linear model's gradient is the row times its slopes, so they are all
// that a table must store, and second derivatives are worked out from them too.
namespace crescendo::kernels {

/// The vector code that computes a loss and its slopes.
enum class LossKernel : std::uint8_t {
    General, ///< None: the kernels call a ScalarLoss for each score.
    Logistic,
    Squared,
    Softmax, ///< The only one that takes a score for each class.
};

class Loss {
public:
    virtual ~Loss() = default;

    virtual LossKernel kernel() const { return LossKernel::General; }

    /// Bounds on the eigenvalues of ∇²ℓ in the scores, from which L and μ follow.
    virtual double greatestCurvature() const = 0;
    virtual double leastCurvature() const { return 0; }

    /// direction ← ∇²ℓ·direction, at the scores that have these slopes.
    virtual void applyCurvature(std::span<const double> slopes, double target, double* direction) const = 0;

    /// One entry on the diagonal of that ∇²ℓ.
    virtual double curvatureIn(std::size_t score, std::span<const double> slopes, double target) const = 0;

    /// All of that ∇²ℓ on and below its diagonal, row after row.
    virtual void fillCurvature(std::span<const double> slopes, double target, double* triangle) const = 0;
};

/// A convex loss of one score. With these three functions every model and method can use it.
class ScalarLoss : public Loss {
public:
    virtual double value(double score, double target) const = 0;
    virtual double slope(double score, double target) const = 0;

    /// d²ℓ/dz² at the score that has this slope.
    virtual double curvature(double slope, double target) const = 0;

    void applyCurvature(std::span<const double> slopes, double target, double* direction) const final {
        *direction *= curvature(slopes[0], target);
    }
    double curvatureIn(std::size_t /*score*/, std::span<const double> slopes, double target) const final {
        return curvature(slopes[0], target);
    }
    void fillCurvature(std::span<const double> slopes, double target, double* triangle) const final {
        *triangle = curvature(slopes[0], target);
    }
};

} // namespace crescendo::kernels
