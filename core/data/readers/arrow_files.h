#pragma once

#include "core/data/files/data_file.h"
#include "core/data/import_report.h"
#include "core/data/tables/table.h"

namespace crescendo {

/// "parquet", "feather" or nothing.
std::string arrowFormatOf(std::string_view head);

/// Through the pyarrow of the user's Python, which runs nothing of the file's.
void readArrowFile(const DataFile& file, Table& table, ImportReport& report);

} // namespace crescendo
