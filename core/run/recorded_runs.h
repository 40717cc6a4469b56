#pragma once

#include "core/experiment/job.h"
#include "core/run/job_channel.h"

namespace crescendo {

/// Another program's repeats as finished runs, cut to the budget. Throws a SettingError if nothing is left of
/// one.
JobChannel::Ready readyWithRecorded(const MethodPlan& plan, const Job& job);

} // namespace crescendo
