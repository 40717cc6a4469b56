#pragma once

#include "core/data/arrays/array_set.h"
#include "core/data/files/data_file.h"

namespace crescendo {

/// An .npy or IDX file, or an archive of them, such as .npz. The file must outlive the result.
std::unique_ptr<ArraySet> openNumpyArrays(const DataFile& file);

/// Gives each of the data's rows its label from a file: an array, or text with one on each line.
void readLabelFile(const DataFile& file, RawData& data);

} // namespace crescendo
