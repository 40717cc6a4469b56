#include "core/problems/optimum/secant_optimum.h"

#include "core/problems/inverse_hessian.h"
#include "core/problems/optimum/orthant.h"
#include "core/support/eigen_view.h"
#include "core/support/errors.h"

#include <optional>

namespace crescendo {
namespace {

std::optional<OrthantPoint> backtrackFrom(const OrthantPoint& point, const Vector& direction, double step,
                                          const Problem& problem, BatchEvaluator& evaluator) {
    for (int trial = 0; trial < 20; ++trial, step /= 3) {
        OrthantPoint next(problem, evaluator, point.moved(problem, direction, step));
        if (point.isImprovedBy(next)) {
            return next;
        }
        if (std::abs(point.predictedChange(next)) <= point.noise()) {
            break;
        }
    }
    return std::nullopt;
}

} // namespace

Optimum solveBySecants(const Problem& problem, const Monitor& monitor) {
    if (problem.definition().model == torchModelName) {
        return {.weights =
                    problem.definition().start}; // Only its runs can train it, so they set the best value.
    }
    // A problem that is not convex has only a best value to offer, which deserves less effort.
    const double effort = problem.definition().provenConvexity > 0 ? 1.5e11 : 1.5e10;
    const double passCost = real(problem.rows()) * problem.rowCost() + 100 * real(problem.dimension());
    const auto evaluator = problem.evaluator(monitor.stop);
    const double mostIterations = std::clamp(effort / passCost, 30.0, 3000.0);
    OrthantPoint point(problem, *evaluator, problem.definition().start);
    InverseHessian hessian(problem.dimension(), 10);
    Vector direction(problem.dimension());
    for (int iteration = 0;
         iteration < mostIterations && point.convexityBound(problem) > epsilon * point.value; ++iteration) {
        monitor.report(iteration / mostIterations);
        hessian.descend(point.slope, direction);
        for (std::size_t j = 0; j < direction.size(); ++j) {
            const bool leavesZeroUphill = point.w[j] == 0 && direction[j] * point.slope[j] >= 0;
            direction[j] = isThresholded(problem, j) && leavesZeroUphill ? 0 : direction[j];
        }
        const double step = hessian.empty() ? 1 / problem.smoothness() : 1;
        if (std::optional<OrthantPoint> next = backtrackFrom(point, direction, step, problem, *evaluator)) {
            hessian.update(point.w, next->w, point.gradient, next->gradient);
            point = std::move(*next);
        } else if (hessian.empty()) {
            break;
        } else {
            hessian.clear();
        }
    }
    Optimum optimum{.weights = point.w};
    if (point.convexityBound(problem) <= 1e-12 * point.value) {
        optimum.certificate = Optimum::Certificate::StrongConvexity;
        optimum.errorBound = point.convexityBound(problem);
    }
    return optimum;
}

} // namespace crescendo
