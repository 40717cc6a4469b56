#pragma once

#include "core/data/dataset.h"

#include <filesystem>
#include <map>
#include <stop_token>

namespace crescendo {

/// The checksums of files, by their absolute paths.
using FileChecksums = std::map<std::string, std::string>;

/// XXH3-128 of the rows and labels as they are stored, in hexadecimal.
std::string checksumOf(const Dataset& data);

/// The same hash of some text.
std::string checksumOf(std::string_view text);

/// The same hash of a file's bytes. Empty for a pipe or a device, which cannot be read twice.
std::string checksumOfFile(const std::filesystem::path& path, const std::stop_token& stop = {});

/// Empty too for a file that cannot be read; whoever needs it will say why.
std::string checksumIfReadable(const std::string& path);

} // namespace crescendo
