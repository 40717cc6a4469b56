#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace crescendo {

/// libcrescendo: the file that this code is in, or else the one that belongs to this program.
std::filesystem::path sharedLibraryPath();

/// What has the user's Python call serve() in that module of the package crescendo_host.
std::vector<std::string> hostCommand(const std::string& module);

/// The defaults for its environment.
std::vector<std::string> hostEnvironment();

} // namespace crescendo
