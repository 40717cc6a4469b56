#pragma once

#include "core/settings/value.h"

namespace crescendo {

/// The run that a user means by a method's name, the path of a .py file, or a [[run]] as an inline table. The
/// first two have their steps tuned. Throws an InputError.
Settings runNamed(const std::string& name);

} // namespace crescendo
