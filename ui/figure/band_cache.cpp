#include "ui/figure/band_cache.h"

#include "core/results/logged_metric.h"

namespace crescendo::ui {

const BandCache::Entry& BandCache::bandOf(const std::shared_ptr<const CurveResult>& runs, Quantity x,
                                          const std::string& metric, double share, bool averages) {
    constexpr std::size_t mostDrawnSingly = 150;
    const auto [known, isNew] = entries_.try_emplace({runs, x, metric, share, averages});
    Entry& entry = known->second;
    if (isNew) {
        for (const RunResult& run : runs->repeats) {
            entry.runs.push_back(loggedSeriesOf(run, x, metric));
            entry.window =
                std::max(entry.window, averages ? averagingWindow(run, metric, mostDrawnSingly) : 1);
        }
        for (Series& run : entry.window > 1 ? entry.runs : std::span<Series>()) {
            run = averaged(run, entry.window);
        }
        entry.band = crescendo::bandOf(entry.runs, share);
    }
    entry.isUsed = true;
    return entry;
}

void BandCache::sweep() {
    std::erase_if(entries_, [](const auto& item) { return !item.second.isUsed; });
    for (auto& [key, entry] : entries_) {
        entry.isUsed = false;
    }
}

} // namespace crescendo::ui
