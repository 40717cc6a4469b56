#include "core/results/linear_model.h"

namespace crescendo {

std::optional<LinearModel> linearModelOf(const CaseResults& results, const Vector& weights) {
    const Problem::Definition& problem = results.definition;
    const std::size_t classes = problem.classes;
    if (problem.model != Problem::Definition().model || !results.data.scaling ||
        !results.data.description.empty() || weights.size() != problem.dimension ||
        problem.penalised != problem.features * classes) {
        return std::nullopt;
    }
    const Scaling& scaling = *results.data.scaling;
    LinearModel model{std::vector(classes, Vector(problem.features)), Vector(classes), scaling.unitRows};
    for (std::size_t c = 0; c < classes; ++c) {
        // w·(x − centre)/divisor + b = (w/divisor)·x + (b − w·centre/divisor).
        CompensatedSum offset;
        offset.add(problem.dimension > problem.penalised ? weights[problem.penalised + c] : 0);
        for (std::size_t j = 0; j < problem.features; ++j) {
            const double weight =
                weights[j * classes + c] / (scaling.divisors.empty() ? 1 : scaling.divisors[j]);
            model.weights[c][j] = weight;
            offset.add(scaling.centres.empty() ? 0 : -weight * scaling.centres[j]);
        }
        model.offsets[c] = offset.value();
    }
    return model;
}

} // namespace crescendo
