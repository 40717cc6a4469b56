#include "core/results/logged_metric.h"

#include "core/support/text.h"

#include <algorithm>
#include <utility>

namespace crescendo {

namespace {

template <class Iterator>
const Checkpoint* findLogged(const Iterator& begin, const Iterator& end, const std::string& metric,
                             Quantity axis) {
    const Iterator found = std::find_if(begin, end, [&](const Checkpoint& checkpoint) {
        return !std::isnan(checkpoint[axis]) && !std::isnan(checkpoint.reportedAs(metric));
    });
    return found == end ? nullptr : &*found;
}

} // namespace

const Checkpoint* firstWith(const RunResult& run, const std::string& metric, Quantity axis) {
    return findLogged(run.trace.begin(), run.trace.end(), metric, axis);
}

const Checkpoint* lastWith(const RunResult& run, const std::string& metric, Quantity axis) {
    return findLogged(run.trace.rbegin(), run.trace.rend(), metric, axis);
}

std::size_t averagingWindow(const RunResult& run, const std::string& metric, std::size_t mostSingly) {
    constexpr double pointsWanted = 200;
    constexpr double fewestAveraged = 5;
    constexpr double turnsOfNoise = 0.25; // Pure noise turns round at two values in three.
    std::size_t count = 0;
    std::size_t turns = 0;
    double previous = notANumber;
    double change = 0;
    for (const Checkpoint& checkpoint : run.trace) {
        if (const double value = checkpoint.reportedAs(metric); !std::isnan(value)) {
            turns += (value - previous) * change < 0 ? 1U : 0U;
            change = value - std::exchange(previous, value);
            ++count;
        }
    }
    const bool isNoisy = count > mostSingly && real(turns) > turnsOfNoise * real(count);
    return isNoisy
               ? static_cast<std::size_t>(roundedTo(std::max(real(count) / pointsWanted, fewestAveraged), 1))
               : 1;
}

double loggedValueAt(const RunResult& run, const LogSummary& logs, double position) {
    // Epochs and examples between two known steps carry round-off.
    const double limit = position + 1e-12 * std::abs(position);
    double sum = 0;
    std::size_t count = 0;
    for (auto at = run.trace.rbegin(); at != run.trace.rend() && count < logs.window; ++at) {
        if (const double value = (*at)[logs.axis] <= limit ? at->reportedAs(logs.metric) : notANumber;
            !std::isnan(value)) {
            sum += value;
            ++count;
        }
    }
    if (count > 0) {
        return sum / real(count);
    }
    const Checkpoint* first = firstWith(run, logs.metric, logs.axis);
    invariant(first != nullptr, "a run that is judged has the metric");
    return first->reportedAs(logs.metric);
}

std::string namesOfRuns(const Curve& group, std::size_t most) {
    std::vector<std::string> parts;
    for (const auto& [result, start] :
         {std::pair(group.result, ""), std::pair(group.leftOut, "left out: ")}) {
        if (result) {
            std::vector<std::string> names;
            std::ranges::transform(result->repeats, std::back_inserter(names), &RunResult::name);
            parts.push_back(start + listedInWords(names, most));
        }
    }
    return joined(parts, "; ");
}

double sharedEndOf(const CaseResults& results) {
    const LogSummary& logs = results.logs.value();
    double shared = infinity;
    double furthest = -infinity;
    bool areCurves = false;
    for (const Curve& curve : results.curves) {
        for (const RunResult& run :
             curve.result ? std::span(curve.result->repeats) : std::span<const RunResult>()) {
            const Checkpoint* last = lastWith(run, logs.metric, logs.axis);
            invariant(last != nullptr, "a run that is judged has the metric");
            areCurves = areCurves || last != firstWith(run, logs.metric, logs.axis);
            furthest = std::max(furthest, (*last)[logs.axis]);
            if (run.stop != StopReason::Diverged) {
                shared = std::min(shared, (*last)[logs.axis]);
            }
        }
    }
    return areCurves ? std::min(shared, furthest) : notANumber;
}

} // namespace crescendo
