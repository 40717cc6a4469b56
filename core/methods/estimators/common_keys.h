#pragma once

#include "core/settings/parameter.h"

namespace crescendo {

/// Keys that several methods have.
namespace common {

Parameter schedule(Settings fallback, std::string help);
Parameter batch();
Parameter chunk();
Parameter penalty();

/// A number of rows or steps that has an automatic value.
Parameter automaticSize(const char* key, const char* title, const char* help);

} // namespace common

} // namespace crescendo
