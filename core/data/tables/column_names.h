#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace crescendo {

/// In lower case, and without digits: "customerNo2" and "Customer_no." both give "customer" and "no".
std::vector<std::string> wordsOfName(std::string_view name);

} // namespace crescendo
