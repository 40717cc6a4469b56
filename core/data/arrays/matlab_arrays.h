#pragma once

#include "core/data/arrays/array_set.h"
#include "core/data/files/data_file.h"

namespace crescendo {

/// A MAT-file of version 5 to 7.3, as MATLAB, Octave and SciPy write it.
bool looksLikeMatlab(std::string_view head);

/// Its variables. The fields of a struct are arrays of their own, with names such as "Problem.A".
std::unique_ptr<ArraySet> openMatlabArrays(const DataFile& file);

} // namespace crescendo
