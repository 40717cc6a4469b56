#pragma once

#include <algorithm>

namespace crescendo::app {

/// When progress is worth a line in a file: now and then, and less often as the wait grows.
class ReportTimes {
public:
    /// `seconds` counts from the start. A true answer moves the next report on.
    bool isDue(double seconds) {
        if (seconds < next_) {
            return false;
        }
        next_ = seconds + std::clamp(seconds / 2, shortestPause, longestPause);
        return true;
    }

private:
    static constexpr double shortestPause = 30;
    static constexpr double longestPause = 600;

    double next_ = shortestPause;
};

} // namespace crescendo::app
