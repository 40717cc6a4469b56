#pragma once

#include "core/data/files/data_file.h"
#include "core/data/tables/table.h"

namespace crescendo {

/// Reads the sheet that the setting `sheetKey` names, or else the first that holds a table.
void readXlsx(const DataFile& file, const std::string& sheetKey, Table& table, ImportReport& report);

} // namespace crescendo
