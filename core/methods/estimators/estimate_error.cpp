#include "core/methods/estimators/estimate_error.h"

#include "core/support/eigen_view.h"

namespace crescendo {

double varianceOfSum(const Draw& draw, double squaredNorms, double squaredNormOfSum) {
    const double pool = real(draw.pool.size());
    const double count = real(draw.count);
    if (draw.weighted) {
        // A row comes with the probability 1/(Ncⱼ), and its term is cⱼdⱼ.
        return count * std::max(0.0, squaredNorms - squaredNormOfSum / pool) / pool;
    }
    // Sampling q of N without replacement: q·(1 − q/N)·V, with V the variance of divisor N − 1.
    return count == pool ? 0
                         : count * (1 - count / pool) *
                               std::max(0.0, squaredNorms - squaredNormOfSum / pool) / (pool - 1);
}

EstimateError errorOverOutcomes(const std::vector<Outcome>& outcomes, const Problem& problem,
                                const EngineSpec& spec, Engine& engine) {
    if (outcomes.empty()) {
        return {};
    }
    Vector w;
    Vector tableSum;
    engine.read(w, tableSum);
    double variance = 0;
    Vector mean(w.size());
    std::vector<Vector> outcomeMeans;
    for (const Outcome& outcome : outcomes) {
        Vector& outcomeMean = outcomeMeans.emplace_back(w.size());
        view(outcomeMean) = outcome.step.sumWeight * view(tableSum);
        const double weight = outcome.step.rowWeight;
        for (const Draw& draw : outcome.draws) {
            if (draw.count > 0 && outcome.probability > 0) {
                const auto [sum, squaredNorms] =
                    engine.moments(draw.pool, outcome.step.kind != StepKind::Plain);
                view(outcomeMean) += weight * real(draw.count) / real(draw.pool.size()) * view(sum);
                variance += outcome.probability * weight * weight *
                            varianceOfSum(draw, squaredNorms, view(sum).squaredNorm());
            }
        }
        view(mean) += outcome.probability * view(outcomeMean);
    }
    for (std::size_t b = 0; b < outcomes.size(); ++b) {
        variance += outcomes[b].probability * (view(outcomeMeans[b]) - view(mean)).squaredNorm();
    }
    Vector truth(w.size());
    problem.evaluator({})->add(problem.allRows(), w, truth, nullptr);
    problem.finishGradient(truth, problem.rows(), spec.storesPenalty ? w : Vector(w.size()));
    return {variance, (view(mean) - view(truth)).norm()};
}

std::vector<Outcome> outcomesByMembership(RowSpan pool, const RowSet& set, const Step& inside,
                                          const Step& outside) {
    std::vector<Outcome> outcomes{{0, inside, {Draw{{}, 1}}}, {0, outside, {Draw{{}, 1}}}};
    for (const RowIndex row : pool) {
        outcomes[set.contains(row) ? 0 : 1].draws[0].pool.push_back(row);
    }
    for (Outcome& outcome : outcomes) {
        outcome.probability = real(outcome.draws[0].pool.size()) / real(pool.size());
    }
    std::erase_if(outcomes, [](const Outcome& outcome) { return outcome.probability == 0; });
    return outcomes;
}

} // namespace crescendo
