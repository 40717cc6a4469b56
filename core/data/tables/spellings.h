#pragma once

#include "core/data/tables/table_layout.h"

namespace crescendo {

/// Finds each column's decimal sign and unit in the first records.
/// Throws an InputError where "1,234" could be either of two numbers. `separator` is 0 for a spreadsheet.
void findSpellings(TableLayout& layout, const std::vector<Record>& records, const Options& options,
                   char separator, const std::string& fileName);

} // namespace crescendo
