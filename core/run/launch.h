#pragma once

#include "core/run/job_channel.h"

namespace crescendo {

/// Sets a job going on the workers: it is checked against the problem, tuned if need be, and then repeated.
void launch(const std::shared_ptr<JobChannel>& channel);

} // namespace crescendo
