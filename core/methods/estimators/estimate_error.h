#pragma once

#include "core/methods/engines/engine.h"
#include "core/methods/interface/solver.h"
#include "core/schedules/schedule.h"

namespace crescendo {

/// One way that the next iteration can go: with this probability, a step of this form on these draws.
struct Branch {
    double probability = 1;
    Step step;
    std::vector<Draw> draws;
};

/// The exact variance and bias of an estimate whose law is a mixture of branches.
EstimateError errorOfLaw(const std::vector<Branch>& law, const Problem& problem, const EngineSpec& spec,
                         Engine& engine);

/// The variance of the sum of a draw's terms, given Σ ‖dⱼ‖² and ‖Σ dⱼ‖² over its pool.
double varianceOfSum(const Draw& draw, double squaredNorms, double squaredNormOfSum);

/// Finds what an adaptive schedule needs to know about a batch.
class SpreadMeter {
public:
    SpreadMeter(const Problem& problem, const std::stop_token& stop)
        : problem_(problem), evaluator_(problem.evaluator(stop)), sum_(problem.dimension()) {}

    BatchSpread measure(RowSpan rows, const Vector& w);

private:
    const Problem& problem_;
    std::unique_ptr<BatchEvaluator> evaluator_;
    Vector sum_;
};

} // namespace crescendo
