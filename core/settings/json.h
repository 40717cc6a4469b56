#pragma once

#include "core/settings/value.h"

#include <nlohmann/json.hpp>

namespace crescendo {

using Json = nlohmann::ordered_json;

/// The empty value is null.
Json toJson(const Value& value);
Value fromJson(const Json& json);

} // namespace crescendo
