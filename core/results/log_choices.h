#pragma once

#include "core/experiment/log_settings.h"
#include "core/results/results.h"

// What to rank logged runs by where the user has not said, and what a reader should then know.
namespace crescendo {

struct LoggedRun {
    RunResult result;
    std::string group;
};

/// All but the grouping. Throws a SettingError if the query names a metric or an axis that the logs lack.
LogSummary summaryOfLogs(const std::vector<LoggedRun>& runs, const LogQuery& query);

/// If neither the user nor the metric's name has said which way is better.
std::optional<Caution> cautionOnDirection(const LogSummary& summary, const LogQuery& query);

/// If the runs are compared at equal steps, and their steps are not equal work.
std::optional<Caution> cautionOnBatchSizes(const std::vector<LoggedRun>& runs, const LogSummary& summary);

/// Where each run's values of the metric end; NaN for a run that has none.
Vector lengthsOf(const std::vector<LoggedRun>& runs, const std::string& metric, Quantity axis);

/// The median, or of two middle ones the longer. NaN does not count.
double usualLength(Vector lengths);

} // namespace crescendo
