#pragma once

#include "core/data/files/line_reader.h"
#include "core/data/raw_data.h"

namespace crescendo {

/// Whether the opening lines have the form "label index:value index:value …".
bool looksLikeLibsvm(std::string_view opening);

/// The matrix has the indices as they are written.
RawData readLibsvm(LineReader& lines);

} // namespace crescendo
