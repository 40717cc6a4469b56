#pragma once

#include "core/data/dataset.h"
#include "core/problems/problem.h"
#include "core/settings/options.h"
#include "core/settings/parameter.h"

namespace crescendo {

/// The keys of [problem].
const Parameters& problemParameters();

/// Those of them that choose the loss, or belong to one.
Parameters lossParameters();

/// Throws a SettingError if the settings are wrong or do not suit the data.
std::shared_ptr<const Problem> makeProblem(std::shared_ptr<const Dataset> data, const Settings& settings,
                                           const std::stop_token& stop = {}, FileSnapshot files = {});

} // namespace crescendo
