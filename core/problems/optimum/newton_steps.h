#pragma once

#include "core/problems/models/sample_derivatives.h"
#include "core/problems/optimum/orthant.h"
#include "core/support/shuffle.h"

namespace crescendo {

class NewtonSystem;

/// The size of the k-th sample, from 0, of …, n/4, n/2, n, n, …, which starts from a few dozen rows.
std::size_t doublingSample(std::size_t k, std::size_t rows);

/// Damped Newton steps on prefixes of one shuffle of the rows (after Ada Newton: Mokhtari et al. 2016). Both
/// the Newton methods and the search for F* take these.
///
/// A sample of m < n rows has the penalty max(λ, 1/m), without which its optimum would lie far from that of
/// the next sample.
class NewtonSteps {
public:
    /// The problem must have curvature. With `sumsNorms`, points have the sum of ‖gᵢ‖² too.
    NewtonSteps(const Problem& problem, Vector start, std::uint64_t seed, bool sumsNorms,
                const std::stop_token& stop);
    NewtonSteps(const NewtonSteps&) = delete;
    NewtonSteps& operator=(const NewtonSteps&) = delete;
    ~NewtonSteps();

    /// Evaluates the present point on a sample of that size. If the sample grows, only the added rows cost
    /// work.
    void takeSample(std::size_t size);
    /// Solves the Newton system on the sample.
    void findDirection();
    /// Backtracks along that direction, and gives the step that it took; 0 if none brought F down.
    double search();

    /// Whether the last search failed although the system was all but undamped, so that no other will
    /// succeed.
    bool isStuck() const { return isStuck_; }
    /// ½∇Fᵀ(∇²F)⁻¹∇F where the last direction was found, which is about the gap on the sample there. It is
    /// infinite if damping or an inexact solution makes it unreliable.
    double decrement() const { return decrement_; }
    /// The norm of the gradient, as a share of its first.
    double progress() const;

    const OrthantPoint& point() const { return point_; }
    RowSpan sample() const { return sample_; }
    /// All work so far, in row gradients.
    double gradients() const;

private:
    double penalty() const;
    void addRows(OrthantPoint& point, RowSpan rows);

    const Problem& problem_;
    std::unique_ptr<SampleDerivatives> derivatives_;
    std::unique_ptr<NewtonSystem> system_;
    Shuffle order_;
    bool sumsNorms_;
    RowSpan sample_;
    OrthantPoint point_;
    Vector direction_;
    bool derivativesAreOfPoint_ = true; ///< After a failed search they are those of its last trial.
    bool hessianHeld_ = false; ///< Whether it was nearly constant along the last step, on the present sample.
    bool isStuck_ = false;
    double damping_;
    double decrement_ = infinity;
    double firstNorm_ = notANumber;
    double rowsEvaluated_ = 0;
};

} // namespace crescendo
