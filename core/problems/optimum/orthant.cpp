#include "core/problems/optimum/orthant.h"

#include "core/support/eigen_view.h"

namespace crescendo {

OrthantPoint::OrthantPoint(const Problem& problem, BatchEvaluator& evaluator, Vector weights)
    : w(std::move(weights)), gradient(w.size()) {
    value =
        evaluator.add(problem.allRows(), w, gradient, nullptr) / real(problem.rows()) + problem.penalty(w);
    problem.finishGradient(gradient, problem.rows(), w);
    slope = gradient;
    problem.addL1Subgradient(slope, w);
}

double OrthantPoint::convexityBound(const Problem& problem) const {
    const double mu = problem.definition().provenConvexity;
    return mu > 0 ? view(slope).squaredNorm() / (2 * mu) : infinity;
}

Vector OrthantPoint::moved(const Problem& problem, const Vector& direction, double step) const {
    Vector next = w;
    for (std::size_t j = 0; j < w.size(); ++j) {
        next[j] += step * direction[j];
        const double side = w[j] != 0 ? w[j] : -slope[j];
        next[j] = isThresholded(problem, j) && next[j] * side < 0 ? 0 : next[j];
    }
    return next;
}

double OrthantPoint::predictedChange(const OrthantPoint& next) const {
    return view(slope).dot(view(next.w) - view(w));
}

bool OrthantPoint::isImprovedBy(const OrthantPoint& next) const {
    const double predicted = predictedChange(next);
    // Once F no longer resolves the gain, the gradient judges the step.
    return -predicted > noise()
               ? next.value <= value + 1e-4 * predicted
               : next.value <= value + noise() && view(next.slope).norm() < 0.9 * view(slope).norm();
}

} // namespace crescendo
