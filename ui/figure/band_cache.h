#pragma once

#include "core/analysis/series.h"

#include <map>
#include <tuple>

namespace crescendo::ui {

/// Keeps the bands of logged runs from one figure to the next, so that panning a million points does not work
/// them out again.
class BandCache {
public:
    struct Entry {
        std::vector<Series> runs;
        Band band;
        std::size_t window = 1; ///< How many values each point is the mean of.
        bool isUsed = true;
    };

    /// The runs must never change.
    const Entry& bandOf(const std::shared_ptr<const CurveResult>& runs, Quantity x, const std::string& metric,
                        double share, bool averages);

    /// Forgets what has not been asked for since the last call.
    void sweep();

private:
    std::map<std::tuple<std::shared_ptr<const CurveResult>, Quantity, std::string, double, bool>, Entry>
        entries_;
};

} // namespace crescendo::ui
