#pragma once

#include "core/data/tables/table.h"

namespace crescendo {

/// Whether a column of numbers holds dates: all valid as YYYYMMDD or, under a name such as "date", all in
/// the range of a spreadsheet's day numbers or of Unix time.
bool holdsNumericDates(const Table& table, const TableColumn& column);

} // namespace crescendo
