#pragma once

#include "core/data/files/data_file.h"
#include "core/data/raw_data.h"
#include "core/settings/options.h"

namespace crescendo {

/// Reads IDX, .npy or .npz. Labels come from the file that the setting `labelsKey` names, from an array in
/// the same archive, from a file beside this one, or else from a column. An archive may bring test rows of
/// its own.
RawPair readArrays(const DataFile& file, const Options& options, const std::string& labelsKey);

} // namespace crescendo
