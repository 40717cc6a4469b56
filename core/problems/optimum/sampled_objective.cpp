#include "core/problems/optimum/sampled_objective.h"

#include "core/problems/pass_cost.h"
#include "core/support/eigen_view.h"
#include "core/support/shuffle.h"

#include <algorithm>

namespace crescendo {

std::shared_ptr<const SampledObjective> SampledObjective::of(const Problem& problem, const Optimum& optimum,
                                                             const std::stop_token& stop) {
    constexpr double leastPassCost = 2e7;
    constexpr std::size_t rowsForEachInSample = 16;
    constexpr std::size_t fewestRows = 2000;
    constexpr std::size_t mostRows = 16'000;
    const std::size_t rows = std::min(problem.rows() / rowsForEachInSample, mostRows);
    const bool isWorthIt = passCostOf(problem) >= leastPassCost &&
                           rows >= std::max(fewestRows, 3 * problem.definition().features);
    if (!isWorthIt || !optimum.certified() || problem.l1() > 0) {
        return nullptr;
    }
    return std::make_shared<const SampledObjective>(problem, optimum, rows, stop);
}

SampledObjective::SampledObjective(const Problem& problem, const Optimum& optimum, std::size_t rows,
                                   const std::stop_token& stop)
    : problem_(problem),
      centre_(optimum.weights),
      optimum_(optimum.value),
      gradientAtCentre_(problem.dimension()) {
    Shuffle order(problem.rows(), 0);
    const RowSpan drawn = order.prefix(rows);
    rows_.assign(drawn.begin(), drawn.end());
    std::ranges::sort(rows_);
    valueAtCentre_ = problem.evaluator(stop)->add(rows_, centre_, gradientAtCentre_, nullptr) / real(rows) +
                     problem.penalty(centre_);
    problem.finishGradient(gradientAtCentre_, rows, centre_);
}

Vector SampledObjective::valuesAt(std::span<const Vector> iterates, const std::stop_token& stop) const {
    const auto evaluator = problem_.evaluator(stop);
    Vector unused(problem_.dimension());
    Vector values;
    for (const Vector& w : iterates) {
        const double sampled =
            evaluator->add(rows_, w, unused, nullptr) / real(rows_.size()) + problem_.penalty(w);
        values.push_back(optimum_ +
                         (sampled - valueAtCentre_ - view(gradientAtCentre_).dot(view(w) - view(centre_))));
    }
    return values;
}

} // namespace crescendo
