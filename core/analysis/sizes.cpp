#include "core/analysis/sizes.h"

#include "core/methods/catalogue.h"

namespace crescendo {

std::vector<AnchorBatch> anchorsOf(const RunResult& run) {
    using enum Quantity;
    std::vector<AnchorBatch> anchors;
    for (std::size_t c = 1; c < run.trace.size(); ++c) {
        const Checkpoint& before = run.trace[c - 1];
        const Checkpoint& now = run.trace[c];
        // Before the first stage there is no count.
        if (now[Stages] > std::fmax(before[Stages], 0)) {
            anchors.push_back({c, now[Sample], now[Iteration] <= before[Iteration] + 1});
        }
    }
    return anchors;
}

bool hasSampleOfItsOwn(const RunResult& run, std::size_t rows) {
    return std::ranges::any_of(run.trace, [&](const Checkpoint& checkpoint) {
        const double sample = checkpoint[Quantity::Sample];
        return sample > checkpoint[Quantity::Batch] && sample < real(rows);
    });
}

Quantity scheduledSizeOf(const Curve& curve, const RunResult& run) {
    const Method& method = methodOf(curve.member().settings);
    const bool schedulesSample =
        findParameter(method.parameters, "schedule") != nullptr && !method.growth.keepsBatchesSmall;
    const bool takesSingleRows = !run.trace.empty() && run.trace.back()[Quantity::Batch] == 1;
    return schedulesSample && takesSingleRows ? Quantity::Sample : Quantity::Batch;
}

} // namespace crescendo
