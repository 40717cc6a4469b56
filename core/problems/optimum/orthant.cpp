#include "core/problems/optimum/orthant.h"

#include "core/support/eigen_view.h"
#include "core/support/large_vector.h"

namespace crescendo {

OrthantPoint::OrthantPoint(const Problem& problem, BatchEvaluator& evaluator, Vector weights)
    : OrthantPoint(std::move(weights)) {
    addRows(evaluator, problem.allRows(), false);
    conclude(problem, problem.l2());
}

void OrthantPoint::addRows(BatchEvaluator& evaluator, RowSpan added, bool sumsNorms) {
    lossSum += evaluator.add(added, w, gradientSum, sumsNorms ? &squaredNorms : nullptr);
    rows += added.size();
}

void OrthantPoint::conclude(const Problem& problem, double l2) {
    value = lossSum / real(rows) + problem.penalty(w);
    gradient = largeCopy(gradientSum);
    problem.finishGradient(gradient, rows, w);
    if (const double added = l2 - problem.l2(); added != 0) {
        const auto penalised = view(w).head(eigenSize(problem.penalised()));
        value += added / 2 * penalised.squaredNorm();
        view(gradient).head(penalised.size()) += added * penalised;
    }
    slope = largeCopy(gradient);
    problem.addL1Subgradient(slope, w);
}

double OrthantPoint::convexityBound(const Problem& problem) const {
    const double mu = problem.definition().provenConvexity;
    return mu > 0 ? view(slope).squaredNorm() / (2 * mu) : infinity;
}

Vector OrthantPoint::moved(const Problem& problem, const Vector& direction, double step) const {
    Vector next = largeCopy(w);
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
