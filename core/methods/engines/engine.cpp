#include "core/methods/engines/engine.h"

#include "core/methods/engines/linear_engine.h"
#include "core/methods/engines/plain_engine.h"
#include "core/methods/engines/sparse_engine.h"
#include "core/methods/engines/torch_engine.h"

namespace crescendo {

EngineTraits engineTraits(const Problem& problem, const EngineSpec& spec) {
    if (TorchEngine::serves(problem)) {
        return TorchEngine::traits(problem);
    }
    if (LinearEngine::serves(problem, spec)) {
        return LinearEngine::traits(problem, spec);
    }
    return SparseEngine::serves(problem, spec) ? SparseEngine::traits(problem, spec)
                                               : PlainEngine::traits(problem, spec);
}

std::unique_ptr<Engine> makeEngine(const Problem& problem, const EngineSpec& spec, const RowGroups& groups,
                                   const std::stop_token& stop) {
    if (TorchEngine::serves(problem)) {
        return std::make_unique<TorchEngine>(dynamic_cast<const TorchProblem&>(problem), spec, stop);
    }
    if (LinearEngine::serves(problem, spec)) {
        return std::make_unique<LinearEngine>(dynamic_cast<const LinearProblem&>(problem), spec, stop);
    }
    if (SparseEngine::serves(problem, spec)) {
        return std::make_unique<SparseEngine>(problem, spec, stop);
    }
    return std::make_unique<PlainEngine>(problem, spec, groups, stop);
}

} // namespace crescendo
