#include "core/methods/engines/engine.h"

#include "core/methods/engines/linear_engine.h"
#include "core/methods/engines/plain_engine.h"
#include "core/methods/engines/sparse_engine.h"

namespace crescendo {

bool EngineSpec::scalarTable(const Problem& problem) const {
    return chunk == 1 && !storesPenalty && dynamic_cast<const LinearProblem*>(&problem) != nullptr;
}

bool EngineSpec::sparseTable(const Problem& problem) const {
    return problem.featuresPerRow() > 0 && problem.l1() == 0 && chunk == 1 && !storesPenalty && !centred &&
           !averages;
}

double EngineSpec::bytesPerUnit(const Problem& problem) const {
    if (scalarTable(problem)) {
        return memory == Memory::None ? 0 : real(problem.definition().classes * sizeof(double));
    }
    const double entries = sparseTable(problem)
                               ? problem.featuresPerRow() * real(problem.definition().classes)
                               : real(problem.dimension());
    return memory == Memory::Table ? entries * sizeof(double) : 0;
}

std::unique_ptr<Engine> makeEngine(const Problem& problem, const EngineSpec& spec, const RowGroups& groups,
                                   const Vector& stepScales, const std::stop_token& stop) {
    if (spec.scalarTable(problem)) {
        return std::make_unique<LinearEngine>(dynamic_cast<const LinearProblem&>(problem), spec, stepScales,
                                              stop);
    }
    if (spec.sparseTable(problem)) {
        return std::make_unique<SparseEngine>(problem, spec, stop);
    }
    return std::make_unique<PlainEngine>(problem, spec, groups, stop);
}

} // namespace crescendo
