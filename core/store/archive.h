#pragma once

#include "core/results/results.h"

#include <filesystem>

namespace crescendo {

/// The file in a result folder that has all that plots and tables need, so that they work without the data.
inline constexpr const char* archiveName = "results.crescendo";

/// The bytes of such a file. With the absolute `folder` that it is for, nearby files get relative paths.
std::string toArchive(const Results& results, const std::filesystem::path& folder = {});

/// Throws an InputError if the file is missing, damaged or of a newer format.
Results readArchive(const std::filesystem::path& path);

/// Whether the file is there and its checksum matches.
bool isWholeArchive(const std::filesystem::path& path);

} // namespace crescendo
