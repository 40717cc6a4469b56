#pragma once

#include "core/data/cell_column.h"
#include "core/data/files/line_reader.h"
#include "core/data/raw_data.h"
#include "core/settings/options.h"
#include "core/support/monitor.h"

#include <array>

namespace crescendo {

/// The keys of [data] that say which files to read, and how.
Parameters fileParameters();

/// Those keys that hold paths.
inline constexpr std::array pathKeys{"path", "test_path", "labels_path", "test_labels_path"};

/// Reads the training file and any test file, each in the format that its content shows. The report has what
/// was found out even if this throws.
RawPair readFiles(const Options& options, ImportReport& report, const Monitor& monitor);

/// The cells of the training file. Throws an InputError if it is no table.
std::vector<CellColumn> readCells(const Options& options, const Monitor& monitor,
                                  LastLine lastLine = LastLine::Keep);

/// Profiles the columns of the training file, with none as the label. Empty if it is no table.
std::vector<ColumnProfile> profileFile(const Options& options, const Monitor& monitor);

} // namespace crescendo
