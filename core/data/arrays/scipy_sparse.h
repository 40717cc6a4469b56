#pragma once

#include "core/data/files/data_file.h"
#include "core/data/matrix.h"

namespace crescendo {

/// Whether the archive is one that scipy.sparse.save_npz() writes.
bool holdsSparseMatrix(const DataFile& file);

/// In the forms csr, csc or coo. As in SciPy, entries at one place add up.
Matrix readSparseMatrix(const DataFile& file);

} // namespace crescendo
