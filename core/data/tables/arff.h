#pragma once

#include "core/data/files/line_reader.h"
#include "core/data/tables/table.h"

namespace crescendo {

bool looksLikeArff(std::string_view opening);

/// Reads Weka's format, with dense or sparse rows.
void readArff(LineReader& lines, Table& table, ImportReport& report);

} // namespace crescendo
