#pragma once

#include <filesystem>

namespace crescendo {

/// libcrescendo: the file that this code is in, or else the one that belongs to this program.
std::filesystem::path sharedLibraryPath();

/// The libstdc++ that this process has loaded; empty if it is not known.
std::filesystem::path runtimeLibraryPath();

/// Where the package crescendo_host lies.
std::filesystem::path hostPackageFolder();

} // namespace crescendo
