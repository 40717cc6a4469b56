#pragma once

#include "core/data/cell_column.h"
#include "core/data/tables/table.h"

namespace crescendo {

/// Of a finished table.
std::vector<CellColumn> cellColumnsOf(const Table& table);

} // namespace crescendo
