#pragma once

#include <filesystem>
#include <string>

namespace crescendo {

// In memory an experiment's paths are absolute. In a file they are relative to it where that is safe.

/// With a leading ~/ replaced by the home folder.
std::filesystem::path withHome(const std::string& path);

/// With links among its folders resolved, so that one file has one name.
std::string absolutePath(const std::filesystem::path& given);

/// The absolute path of what a user wrote, which may start with ~/ or be relative to the folder.
std::string resolvedPath(const std::string& written, const std::filesystem::path& folder = {});

/// Relative if the file is in the folder, below it or beside it, so that they can move together.
std::string portablePath(const std::filesystem::path& path, const std::filesystem::path& folder);

} // namespace crescendo
