#include "core/problems/curvature_estimate.h"

#include "core/support/eigen_view.h"

#include <utility>

namespace crescendo {

/// By power iteration from the gradient, with a difference of gradients for each product with the Hessian.
double curvatureAtStart(const Problem& problem, RowSpan rows, const std::stop_token& stop) {
    constexpr double shift = 1e-5; // Far above round-off, and short enough for the Hessian to stay the same.
    constexpr double settledChange = 0.02;
    constexpr int mostRounds = 12;
    const auto sums = problem.evaluator(stop);
    const Vector& start = problem.definition().start;
    Vector gradient(start.size());
    sums->add(rows, start, gradient, nullptr);
    Vector product = gradient;
    Vector moved(start.size());
    double curvature = 0;
    for (int round = 0; round < mostRounds; ++round) {
        view(moved) = view(start) + shift * view(product).normalized();
        view(product) = -view(gradient);
        sums->add(rows, moved, product, nullptr);
        const double before = std::exchange(curvature, view(product).norm() / shift / real(rows.size()));
        if (std::abs(curvature - before) <= settledChange * curvature) {
            break;
        }
    }
    return curvature;
}

double estimatedSmoothness(const Problem& problem, RowIndex likelyRow, const std::stop_token& stop) {
    double largest = 0;
    for (const RowIndex row : {likelyRow, problem.allRows().front(), problem.allRows().back()}) {
        largest = std::fmax(largest, curvatureAtStart(problem, {&row, 1}, stop));
    }
    return largest + problem.l2();
}

} // namespace crescendo
