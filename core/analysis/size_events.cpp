#include "core/analysis/size_events.h"

namespace crescendo {

std::vector<SizeEvent> sizeEventsOf(const RunResult& run, std::size_t rows) {
    using enum SizeEvent::Kind;
    std::vector<SizeEvent> events;
    for (std::size_t c = 1; c < run.trace.size(); ++c) {
        const Checkpoint& before = run.trace[c - 1];
        const Checkpoint& now = run.trace[c];
        const auto reachesAll = [&](Quantity size) {
            return before[Quantity::Iteration] > 0 && before[size] < real(rows) && now[size] >= real(rows);
        };
        const bool isExhausted = c + 1 == run.trace.size() && run.stop == StopReason::DataExhausted;
        if (reachesAll(Quantity::Sample) || reachesAll(Quantity::Batch) || isExhausted) {
            events.push_back({DataRunOut, c});
        }
        if (reachesAll(Quantity::Stored)) {
            events.push_back({TableFull, c});
        }
        if (now[Quantity::Stages] > before[Quantity::Stages]) {
            events.push_back({NewStage, c});
        }
    }
    return events;
}

} // namespace crescendo
