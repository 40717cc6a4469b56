#include "core/analysis/row_history.h"

#include <algorithm>

namespace crescendo {

std::vector<std::vector<RowState>> rowHistoryOf(const RunResult& run) {
    std::vector<std::vector<RowState>> history(run.rowUses.empty() ? 0 : run.rowUses[0].size());
    for (std::size_t row = 0; row < history.size(); ++row) {
        for (std::size_t c = 1; c < run.rowUses.size(); ++c) {
            const double before = run.rowUses[c - 1][row];
            if (run.rowUses[c][row] > before) {
                history[row].push_back(before == 0 ? RowState::New : RowState::Resampled);
            } else {
                history[row].push_back(before == 0 ? RowState::Unseen : RowState::Stale);
            }
        }
    }
    std::ranges::stable_sort(history, {}, [](const std::vector<RowState>& states) {
        return std::ranges::count(states, RowState::Unseen);
    });
    return history;
}

} // namespace crescendo
