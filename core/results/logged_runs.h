#pragma once

#include "core/experiment/log_settings.h"
#include "core/logs/log_folder.h"
#include "core/results/results.h"

namespace crescendo {

/// Training logs as groups of finished runs.
struct LoggedRuns {
    struct Group {
        std::string name;
        std::shared_ptr<const CurveResult> judged; ///< Null if it has no such run, as for the next.
        std::shared_ptr<const CurveResult> leftOut;
    };

    std::shared_ptr<const LogFolder> folder;
    std::vector<Group> groups;
    LogSummary summary;
    DataSummary data;
    std::string batchMetric; ///< Empty unless the batch size is logged, and is not always the same.
};

/// Groups the runs, chooses what the query leaves open, and sets aside the runs that cannot be judged. Throws
/// an InputError if there are none.
LoggedRuns loggedRunsOf(const LogQuery& query, std::shared_ptr<const LogFolder> folder,
                        const std::stop_token& stop = {});

/// Their plan has a run for each group, whatever runs the experiment has.
Results resultsOfLogs(const Experiment& experiment, const LoggedRuns& logs);

} // namespace crescendo
