#pragma once

#include "core/data/files/data_file.h"
#include "core/data/raw_data.h"
#include "core/settings/options.h"

namespace crescendo {

/// For a file that is no workbook.
bool looksLikeArrays(const DataFile& file);

/// Reads IDX, .npy, .npz or .mat. Labels come from the file that `labels_path` names, from an array in
/// the same archive, from a file beside this one, or else from a column. An archive may bring test rows of
/// its own. `prefix` starts the keys of this file.
RawPair readArrays(const DataFile& file, const Options& options, const std::string& prefix,
                   ImportReport& report);

} // namespace crescendo
