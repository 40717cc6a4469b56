#pragma once

#include "core/data/files/byte_stream.h"
#include "core/data/import_report.h"
#include "core/data/tables/table.h"
#include "core/support/monitor.h"

// The form in which Python hands over a DataFrame or a Parquet file, with its names and types:
//
//  1. The 8 bytes "\x93CRTABLE", and the length of the header in 8 more.
//  2. The header, as JSON: {"rows": n, "columns": [{"name": …, "kind": …, "values": […]}, …]}.
//  3. The rows, as doubles. NaN is a missing cell.
//
// The cells of the kind "number" are themselves. Those of "category", "text", "date" and "mixed" are
// positions in the column's `values`, and the last kind is judged as it would be in a CSV file. Numbers are
// little-endian.
namespace crescendo {

bool looksLikeTypedTable(std::string_view head);

void readTypedTable(ByteStream& stream, const std::string& fileName, Table& table, ImportReport& report,
                    const Monitor& monitor);

} // namespace crescendo
