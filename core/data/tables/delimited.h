#pragma once

#include "core/data/files/line_reader.h"
#include "core/data/tables/table.h"

namespace crescendo {

/// Reads text whose cells are parted by commas, semicolons, tabs, bars or spaces.
void readDelimited(LineReader& lines, Table& table, ImportReport& report);

} // namespace crescendo
