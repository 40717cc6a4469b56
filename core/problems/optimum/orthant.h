#pragma once

#include "core/problems/problem.h"
#include "core/support/large_vector.h"

// With an L1 penalty a second-order step is taken within one orthant, as in Andrew and Gao's OWL-QN: weights
// at zero whose subgradient holds 0 stay out of it, and a weight that would change sign stops at zero.
namespace crescendo {

/// F at one point, on all rows or on a sample of them.
struct OrthantPoint {
    Vector w;
    double value = 0;
    Vector gradient; ///< Of the smooth part.
    Vector slope;    ///< The shortest subgradient.

    // Over the rows so far, and kept so that a sample can grow by its new rows alone.
    std::size_t rows = 0;
    double lossSum = 0;
    double squaredNorms = 0;
    Vector gradientSum;

    /// On no rows yet.
    explicit OrthantPoint(Vector weights) : w(std::move(weights)), gradientSum(largeZeros(w.size())) {}
    /// On all rows.
    OrthantPoint(const Problem& problem, BatchEvaluator& evaluator, Vector weights);

    void addRows(BatchEvaluator& evaluator, RowSpan added, bool sumsNorms);
    /// Finds the value, the gradient and the slope from the sums, with `l2` in place of the problem's λ.
    void conclude(const Problem& problem, double l2);

    /// F − F* ≤ ‖slope‖²/2μ; infinite without a true μ.
    double convexityBound(const Problem& problem) const;
    Vector moved(const Problem& problem, const Vector& direction, double step) const;
    /// Whether the step to `next` has brought F down as it should have.
    bool isImprovedBy(const OrthantPoint& next) const;
    /// The change in F that the slope predicts for that step.
    double predictedChange(const OrthantPoint& next) const;
    double noise() const { return 8 * epsilon * value; }
};

inline bool isThresholded(const Problem& problem, std::size_t weight) {
    return problem.l1() > 0 && weight < problem.penalised();
}

} // namespace crescendo
