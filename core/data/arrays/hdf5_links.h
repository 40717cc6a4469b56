#pragma once

#include <string>
#include <vector>

// A MATLAB file of version 7.3 is an HDF5 file. matio goes through its variables in order, and gets no
// further than the first that it does not understand. These reach the others.
namespace crescendo {

/// The names at the top of the file; at most one more than the limit on arrays.
std::vector<std::string> namesInHdf5(const std::string& path);

/// Makes `name` in the file `from` stand for the same name in the file `to`.
void linkInHdf5(const std::string& from, const std::string& to, const std::string& name);

} // namespace crescendo
