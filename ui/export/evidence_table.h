#pragma once

#include "core/analysis/claims.h"

namespace crescendo::ui {

/// The numbers behind a finding as a small table in HTML, or else why it has none.
std::string evidenceHtml(const Finding& finding);

} // namespace crescendo::ui
