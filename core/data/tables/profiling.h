#pragma once

#include "core/data/column_profile.h"
#include "core/data/tables/table.h"
#include "core/support/monitor.h"

namespace crescendo {

/// Profiles every column of a finished table in one pass over its training rows. Roles stay undecided.
std::vector<ColumnProfile> profileColumns(const Table& table, const Monitor& monitor);

} // namespace crescendo
