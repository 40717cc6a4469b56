#include "core/run/activity.h"

#include "core/support/text.h"

#include <array>

namespace crescendo {
namespace {

bool sharesScale(Activity::Stage a, Activity::Stage b) {
    const auto isSolving = [](Activity::Stage stage) {
        return stage == Activity::Stage::Tuning || stage == Activity::Stage::Running;
    };
    return a == b || (isSolving(a) && isSolving(b));
}

/// Coarse, so that it does not flicker or promise more than is known.
std::string roughly(double seconds) {
    if (seconds > 90) {
        return formatExact(std::round(seconds / 60)) + " min";
    }
    const double unit = seconds > 10 ? 5 : 1;
    return formatExact(unit * std::ceil(seconds / unit)) + " s";
}

} // namespace

Workload& Workload::operator+=(const Workload& other) {
    done += other.done;
    expected += other.expected;
    isTuning = isTuning || other.isTuning;
    return *this;
}

std::string WaitEstimate::describeAt(const Activity& activity, double seconds) {
    constexpr std::array names{"Loading", "Tuning steps", "Running", "Finding F*", "Trying batch sizes"};
    constexpr double setback = 0.2; // More than a revised plan makes: the work has begun again.
    constexpr double leastSeconds = 1;
    constexpr double leastShare = 0.01;
    if (!sharesScale(activity.stage, latest_.stage) || activity.share < latest_.share - setback) {
        startSeconds_ = seconds;
        startShare_ = activity.share;
    }
    latest_ = activity;
    std::string name = names.at(static_cast<std::size_t>(activity.stage));
    const double elapsed = seconds - startSeconds_;
    const double gained = activity.share - startShare_;
    if (elapsed < leastSeconds || gained < leastShare || activity.share >= 1) {
        return name;
    }
    return name + ", about " + roughly(elapsed * (1 - activity.share) / gained) + " left";
}

} // namespace crescendo
