#include "core/methods/estimators/estimate_error.h"

#include "core/support/eigen_view.h"

namespace crescendo {

double varianceOfSum(const Draw& draw, double squaredNorms, double squaredNormOfSum) {
    // Sampling c of N without replacement: c·(1 − c/N)·V, with V the variance of divisor N − 1.
    const double pool = real(draw.pool.size());
    const double count = real(draw.count);
    return count == pool ? 0
                         : count * (1 - count / pool) *
                               std::max(0.0, squaredNorms - squaredNormOfSum / pool) / (pool - 1);
}

EstimateError errorOfLaw(const std::vector<Branch>& law, const Problem& problem, const EngineSpec& spec,
                         Engine& engine) {
    if (law.empty()) {
        return {};
    }
    Vector w;
    Vector tableSum;
    engine.read(w, tableSum);
    double variance = 0;
    Vector mean(w.size());
    std::vector<Vector> branchMeans;
    for (const Branch& branch : law) {
        Vector& branchMean = branchMeans.emplace_back(w.size());
        view(branchMean) = branch.step.sumWeight * view(tableSum);
        const double weight = branch.step.rowWeight;
        for (const Draw& draw : branch.draws) {
            if (draw.count > 0 && branch.probability > 0) {
                const auto [sum, squaredNorms] =
                    engine.moments(draw.pool, branch.step.kind != StepKind::Plain);
                view(branchMean) += weight * real(draw.count) / real(draw.pool.size()) * view(sum);
                variance += branch.probability * weight * weight *
                            varianceOfSum(draw, squaredNorms, view(sum).squaredNorm());
            }
        }
        view(mean) += branch.probability * view(branchMean);
    }
    for (std::size_t b = 0; b < law.size(); ++b) {
        variance += law[b].probability * (view(branchMeans[b]) - view(mean)).squaredNorm();
    }
    Vector truth(w.size());
    problem.evaluator({})->add(problem.allRows(), w, truth, nullptr);
    problem.finishGradient(truth, problem.rows(), spec.storesPenalty ? w : Vector(w.size()));
    return {variance, (view(mean) - view(truth)).norm()};
}

BatchSpread SpreadMeter::measure(RowSpan rows, const Vector& w) {
    double squaredNorms = 0;
    view(sum_).setZero();
    evaluator_->add(rows, w, sum_, &squaredNorms);
    const double count = real(rows.size());
    const double variance = count > 1 ? (squaredNorms - view(sum_).squaredNorm() / count) / (count - 1) : 0;
    problem_.finishGradient(sum_, rows.size(), w);
    problem_.addL1Subgradient(sum_, w);
    return {std::max(variance, 0.0), view(sum_).squaredNorm()};
}

} // namespace crescendo
