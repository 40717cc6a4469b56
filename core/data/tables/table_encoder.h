#pragma once

#include "core/data/tables/table.h"
#include "core/support/monitor.h"

namespace crescendo {

/// Turns a table into features and labels, freeing its cells as it goes. Text becomes one feature for each
/// value, and a missing number stays NaN.
RawPair encodeTable(Table& table, const std::string& format, ImportReport& report, const Monitor& monitor);

} // namespace crescendo
