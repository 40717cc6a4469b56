#include "core/results/recorded_runs.h"

#include "core/support/text.h"

namespace crescendo {
namespace {

constexpr double slackOfShare = 1e-9;
RunResult runFrom(const std::vector<Checkpoint>& recorded, const Budget& budget) {
    RunResult run{.stop = StopReason::Budget};
    double best = infinity;
    for (const Checkpoint& checkpoint : recorded) {
        if (budget.shareSpentAt(checkpoint) > 1 + slackOfShare) {
            break;
        }
        if (std::isnan(checkpoint[Quantity::Objective])) {
            continue;
        }
        best = std::min(best, checkpoint[Quantity::Objective]);
        run.trace.emplace_back(checkpoint)[Quantity::BestObjective] = best;
        run.last = {checkpoint[Quantity::Objective], checkpoint[Quantity::GradientNorm],
                    checkpoint[Quantity::TestLoss], checkpoint[Quantity::TestError]};
        if (std::isinf(run.last.objective)) {
            run.stop = StopReason::Diverged;
            break;
        }
    }
    return run;
}

} // namespace

std::vector<RunResult> runsFromRecorded(const std::vector<std::vector<Checkpoint>>& repeats,
                                        const Budget& budget, const Place& place,
                                        std::vector<std::string>& warnings) {
    std::vector<RunResult> runs;
    double leastShare = 1;
    std::ptrdiff_t valueless = 0;
    for (const std::vector<Checkpoint>& recorded : repeats) {
        const RunResult& run = runs.emplace_back(runFrom(recorded, budget));
        if (run.trace.empty()) {
            throw SettingError(place.inside("path"), {},
                               "repeat " + std::to_string(runs.size()) +
                                   " has no objective within the budget");
        }
        valueless += std::ranges::count_if(recorded, [&](const Checkpoint& checkpoint) {
            return std::isnan(checkpoint[Quantity::Objective]) && run.stop != StopReason::Diverged;
        });
        leastShare = std::min(leastShare,
                              run.stop == StopReason::Diverged ? 1 : budget.shareSpentAt(run.trace.back()));
    }
    if (constexpr double nearlyAll = 0.95; leastShare < nearlyAll) {
        warnings.push_back("Its last value within the budget comes after " +
                           formatRounded(100 * leastShare, 2) +
                           "% of it, so it is judged on less work than the others.");
    }
    if (valueless > 0) {
        warnings.push_back("Left out " + counted(static_cast<std::size_t>(valueless), "row") +
                           " with no objective.");
    }
    return runs;
}

} // namespace crescendo
