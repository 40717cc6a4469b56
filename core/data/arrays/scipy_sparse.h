#pragma once

#include "core/data/files/data_file.h"
#include "core/data/matrix.h"

namespace crescendo {

/// Whether the archive is one that scipy.sparse.save_npz() writes.
bool holdsSparseMatrix(const DataFile& file);

/// Whether a part of such an archive is a piece of the matrix, and no array of its own.
bool belongsToSparseMatrix(std::string_view part);

/// Rows and features.
std::vector<std::size_t> sparseMatrixShape(const DataFile& file);

/// In the forms csr, csc or coo. As in SciPy, entries at one place add up.
Matrix readSparseMatrix(const DataFile& file);

} // namespace crescendo
