#pragma once

#include "core/settings/value.h"

namespace crescendo {

/// The run that a user means by a method's name, the path of a .py file, or a [[run]] as an inline table. Its
/// step is tuned unless the table gives one. Throws an InputError.
Settings runNamed(const std::string& name);

} // namespace crescendo
