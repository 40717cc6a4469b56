#pragma once

#include "core/results/results.h"

namespace crescendo {

/// The first and the last checkpoint of a logged run that have the metric and that axis; null if there is
/// none.
const Checkpoint* firstWith(const RunResult& run, const std::string& metric, Quantity axis);
const Checkpoint* lastWith(const RunResult& run, const std::string& metric, Quantity axis);

/// How many neighbours to average so that the metric shows its course and not only its noise; 1 if it is
/// short or smooth.
std::size_t averagingWindow(const RunResult& run, const std::string& metric, std::size_t mostSingly);

/// The mean of the last `logs.window` values at or before that position; if there is none, the first value.
/// The run must have one.
double loggedValueAt(const RunResult& run, const LogSummary& logs, double position);

/// Such as "a/seed0 and a/seed1; left out: a/seed2".
std::string namesOfRuns(const Curve& group, std::size_t most = 12);

/// The last point that all runs which have not diverged share. NaN if each has only one value, such as a
/// final test score.
double sharedEndOf(const CaseResults& results);

} // namespace crescendo
