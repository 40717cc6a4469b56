#pragma once

#include "core/logs/log.h"
#include "core/settings/quantities.h"

#include <span>

namespace crescendo {

/// The logs of one run as checkpoints: steps are iterations, epochs are passes, examples are gradients, and
/// metrics are reported by name.
///
/// A loop may count steps differently for each metric, so work is sure to rise only among the checkpoints
/// that have one metric.
struct LogTrace {
    std::vector<Checkpoint> checkpoints;
    std::vector<std::string> metrics;
    std::size_t replaced = 0;      ///< The values that gave way to those of a later try,
    double resumedAt = notANumber; ///< and the first step or epoch at which that happened.
};

/// Joins the logs in the order of their own times. Where the run was resumed, the later records replace those
/// from that step on, and neither the pause nor the work that was lost counts towards the seconds.
///
/// A metric that stops being finite has diverged, and ends with one infinite value on its worse side. Other
/// NaNs are left out.
LogTrace traceOf(std::span<const Log* const> logs);

} // namespace crescendo
