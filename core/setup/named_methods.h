#pragma once

#include "core/setup/set_up.h"

namespace crescendo {

/// The set-up with the methods that a user has named: each a method's name, the path of a .py file, or a
/// [[run]] as an inline table. Unless a built-in one is among them, they join the standard ones. Throws an
/// InputError.
SetUp withNamedMethods(SetUp setUp, const std::vector<std::string>& names);

/// The run that one of those names stands for, with its step tuned where it has one.
Settings runNamed(const std::string& name);

} // namespace crescendo
