#pragma once

#include "core/logs/log_trace.h"

namespace crescendo {

/// Gives the checkpoints the epochs and examples that follow from the log.
///
/// - A metric that counts either of them becomes that axis.
/// - Whole epochs that count from 0 name the epoch that is under way, as in Keras and Lightning, so epoch 0
/// ends at 1.
/// - Between the steps at which an axis is known, it is linear.
/// - Failing a count of examples, they are the batch sizes summed over the steps. `batchSize` serves where
/// the log has none, and may be NaN.
void completeAxes(LogTrace& trace, double batchSize);

} // namespace crescendo
