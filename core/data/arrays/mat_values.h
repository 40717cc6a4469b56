#pragma once

#include "core/data/arrays/array_set.h"

#include <matio.h>

// The values of a MATLAB variable that matio has read. `place` starts each message.
namespace crescendo {

/// Real numbers or logical values, dense or sparse.
bool isRealArray(const matvar_t& variable);

/// With the axes that are flattened in the order that NumPy would give them, the last fastest.
Matrix matrixOf(const matvar_t& variable, RowAxis axis, const std::string& place);

/// The rows of a character array, or the texts in a cell array.
std::vector<std::string> textsOf(const matvar_t& variable, const std::string& place);

} // namespace crescendo
