#pragma once

#include "core/results/results.h"

namespace crescendo {

/// The gradient over many rows with which an SVRG method begins a stage.
struct AnchorBatch {
    std::size_t checkpoint = 0; ///< The first one after it.
    double rows = 0;
    /// Whether it is all that happened since the checkpoint before, but for at most one step.
    bool fillsInterval = false;
};

/// The latest one between each two checkpoints.
std::vector<AnchorBatch> anchorsOf(const RunResult& run);

/// Whether the rows that its batches are drawn from are ever neither the batch itself nor all rows.
bool hasSampleOfItsOwn(const RunResult& run, std::size_t rows);

/// The size that tells most about a run: its batch or, where a schedule gives that, its sample.
Quantity scheduledSizeOf(const Curve& curve, const RunResult& run);

} // namespace crescendo
