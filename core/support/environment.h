#pragma once

#include <cstdlib>
#include <optional>
#include <string>

namespace crescendo {

/// Nothing if it is not set.
inline std::optional<std::string> environmentVariable(const std::string& name) {
    const char* value = std::getenv(name.c_str());
    return value == nullptr ? std::nullopt : std::optional<std::string>(value);
}

} // namespace crescendo
