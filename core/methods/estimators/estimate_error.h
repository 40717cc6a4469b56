#pragma once

#include "core/methods/engines/engine.h"
#include "core/methods/interface/solver.h"

// The variance and bias of the next gradient estimate, worked out from all that it could be, without
// sampling.
namespace crescendo {

/// One way that the next iteration can go: with this probability, a step of this form on these draws.
struct Outcome {
    double probability = 1;
    Step step;
    std::vector<Draw> draws;
};

/// The exact variance and bias of an estimate that has these outcomes.
EstimateError errorOverOutcomes(const std::vector<Outcome>& outcomes, const Problem& problem,
                                const EngineSpec& spec, Engine& engine);

/// The outcomes of one row drawn from `pool`: one step if the row is in the set, and another if it is not.
std::vector<Outcome> outcomesByMembership(RowSpan pool, const RowSet& set, const Step& inside,
                                          const Step& outside);

/// The variance of the sum of a draw's terms, given Σ cⱼ‖dⱼ‖² and ‖Σ dⱼ‖² over its pool.
double varianceOfSum(const Draw& draw, double squaredNorms, double squaredNormOfSum);

} // namespace crescendo
