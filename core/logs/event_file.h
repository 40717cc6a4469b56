#pragma once

#include "core/logs/log.h"
#include "core/support/monitor.h"

#include <filesystem>
#include <string_view>

namespace crescendo {

/// The scalars of one of TensorBoard's event files, in their old or their tensor form. A record that is
/// damaged or cut short gets a note, and whatever can still be trusted is kept. Throws an InputError if the
/// file cannot be read.
LogFile readEventFile(const std::filesystem::path& path, const Monitor& monitor = {});

/// What follows the length and the contents of each record: their CRC-32C, rotated and shifted.
std::uint32_t recordChecksum(std::string_view bytes);

} // namespace crescendo
