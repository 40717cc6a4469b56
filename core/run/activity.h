#pragma once

#include "core/support/numbers.h"
#include "core/support/stopwatch.h"

#include <string>

namespace crescendo {

/// What a session is busy with. Stages overlap, and this is the earliest that has work left.
struct Activity {
    enum class Stage : std::uint8_t { Loading, Tuning, Running, FindingOptimum, Advising };

    Stage stage = Stage::Running;
    /// Tuning and running share one scale; the other stages have their own.
    double share = 0;
};

/// Work in units of one run's budget.
struct Workload {
    double done = 0;
    double expected = 0;
    bool isTuning = false;

    Workload& operator+=(const Workload& other);
};

/// Puts an activity into words, with the time left if the work goes on at its pace so far. Clocks serve only
/// this display; no result depends on them.
class WaitEstimate {
public:
    /// Such as "Tuning steps, about 20 s left".
    std::string describe(const Activity& activity) { return describeAt(activity, clock_.seconds()); }
    std::string describeAt(const Activity& activity, double seconds);

private:
    Stopwatch clock_;
    Activity latest_{.share = infinity};
    double startSeconds_ = 0;
    double startShare_ = 0;
};

} // namespace crescendo
