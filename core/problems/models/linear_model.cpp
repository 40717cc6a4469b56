// The scores are aᵀw, with one weight vector for each class where the loss takes classes.
#include "core/problems/models/linear_problem.h"
#include "core/problems/models/spectrum.h"
#include "core/support/text.h"

namespace crescendo {
namespace {

void setSizes(Problem::Definition& definition, const Dataset& data, std::size_t classes, bool intercept) {
    definition.classes = classes;
    definition.penalised = definition.features * classes;
    definition.dimension = definition.penalised + (intercept ? classes : 0);
    // The least that any run holds: eight vectors, whose classes are padded.
    const std::size_t width = classes > 1 ? roundUp(classes, kernels::padding) : 1;
    requireMemory(8 * real(definition.features * width * sizeof(double)),
                  data.name + ": working on " + counted(definition.dimension, "weight"));
}

std::shared_ptr<const Problem> makeLinear(ProblemParts parts, const Options& options,
                                          const std::stop_token& stop) {
    auto& [definition, data, targets] = parts;
    const Loss& loss = *targets.loss;
    const bool intercept = options.flag("intercept");
    setSizes(definition, *data, targets.scores, intercept);
    definition.start = givenStart(options, definition);

    const double squaredNorm = largestSquaredNorm(*data, targets.train) + (intercept ? 1 : 0);
    definition.smoothness = loss.greatestCurvature() * squaredNorm + definition.l2;
    if (definition.smoothness == 0) {
        throw InputError(data->name + ": every feature is zero, so there is nothing to fit");
    }
    double fromData = 0;
    if (loss.leastCurvature() > 0) {
        fromData = loss.leastCurvature() * leastGramEigenvalue(data->train.matrix, intercept, stop);
    }
    definition.provenConvexity = fromData + (intercept ? 0 : definition.l2);
    definition.convexity = chosenConvexity(options, fromData + definition.l2);
    return std::make_shared<LinearProblem>(std::move(definition), std::move(data), std::move(targets));
}

} // namespace

ModelKind linearModel() {
    return {.name = "linear", .formula = "z = aᵀw", .make = makeLinear};
}

} // namespace crescendo
