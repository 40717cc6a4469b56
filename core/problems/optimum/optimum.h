#pragma once

#include "core/problems/problem.h"
#include "core/support/monitor.h"

#include <array>

namespace crescendo {

/// The reference solution against which gaps are measured.
struct Optimum {
    enum class Certificate : std::uint8_t {
        None,            ///< The value is only the best that was found.
        StrongConvexity, ///< F(w) − F* ≤ ‖∇F‖²/2μ.
        NewtonDecrement, ///< F(w) − F* ≈ ½∇Fᵀ(∇²F)⁻¹∇F.
    };

    /// How much has been found. Each level includes those before it.
    enum class Detail : std::uint8_t { Value, Accuracy, Theory };

    Vector weights;
    double value = notANumber;
    double testLoss = notANumber;
    Certificate certificate = Certificate::None;
    double errorBound = infinity;

    Detail detail = Detail::Value;

    // From Detail::Accuracy on.
    double statisticalConstant = notANumber;
    /// The gap at which a model is good enough; NaN where the problem has no such gap.
    double goodEnoughGap = notANumber;
    double testError = notANumber;
    double testLossNoise = notANumber;

    /// From Detail::Theory on.
    double fullSmoothness = notANumber;

    bool certified() const { return certificate != Certificate::None; }
};

/// As in the result files, in the order of Optimum::Certificate.
inline constexpr std::array certificateNames{"none", "strong-convexity", "newton-decrement"};

/// Solves the problem to round-off by Newton's method on a growing sample, or else by L-BFGS.
Optimum findOptimum(const Problem& problem, const Monitor& monitor = {});

/// Adds the next level of detail; there must be one.
void addDetail(Optimum& optimum, const Problem& problem, const std::stop_token& stop);

} // namespace crescendo
