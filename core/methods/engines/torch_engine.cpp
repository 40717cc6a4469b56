#include "core/methods/engines/torch_engine.h"

#include "core/support/parallel.h"

namespace crescendo {

/// Its blocks are far longer than others, which makes a message cheap beside them. A stop does not wait for
/// them.
EngineTraits TorchEngine::traits(const Problem& problem) {
    constexpr double blocksInOne = 100;
    return {.costPerUnit = problem.rowCost() / blocksInOne};
}

TorchEngine::TorchEngine(const TorchProblem& problem, const EngineSpec& spec, const std::stop_token& stop)
    : problem_(problem), stop_(stop), host_(problem.hosts(), stop) {
    host_.ask({{{"do", "begin"},
                {"seed", std::to_string(spec.seed)},
                {"l2", problem.l2()},
                {"l1", problem.l1()},
                {"average", spec.averages},
                {"optimizer", spec.optimizer}}});
}

void TorchEngine::run(std::span<Step> steps, RowSpan rows) {
    Vector plan;
    for (const Step& step : steps) {
        invariant(step.kind == StepKind::Plain, "a PyTorch model takes only the mean gradients of batches");
        plan.insert(plan.end(), {real(step.rows), step.size});
    }
    Message request{{{"do", "train"}, {"steps", real(steps.size())}}};
    request.append(std::span<const double>(plan));
    request.append(rows);
    addWorkSeconds(host_.ask(request).fields["seconds"].number());
}

Vector TorchEngine::weights(bool asReported) {
    return host_.ask({{{"do", "weights"}, {"reported", asReported}}}).numbers();
}

Vector TorchEngine::reportedWeights(std::size_t /*column*/) {
    return weights(true);
}

void TorchEngine::read(Vector& weights, Vector& sum) {
    weights = this->weights(false);
    sum.assign(weights.size(), 0);
}

Engine::Moments TorchEngine::moments(RowSpan rows, bool /*lessStored*/) {
    Moments moments{Vector(problem_.dimension())};
    problem_.evaluator(stop_)->add(rows, weights(false), moments.sum, &moments.squaredNorms);
    return moments;
}

void TorchEngine::refuseMemory() {
    invariant(false, "no method that remembers gradients runs on a PyTorch model");
}

} // namespace crescendo
