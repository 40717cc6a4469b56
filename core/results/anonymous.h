#pragma once

#include "core/results/results.h"

#include <filesystem>

namespace crescendo {

/// The results as they may be passed on, for instance to a blind review, with no trace of where their author
/// keeps things. A file inside `folder`, or right beside it, is named relative to that, and any other by its
/// name alone, beside its checksum. The same goes for paths inside warnings and errors.
Results anonymous(Results results, const std::filesystem::path& folder = {});

} // namespace crescendo
