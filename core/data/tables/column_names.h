#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace crescendo {

enum class Digits : std::uint8_t { Drop, Keep };

/// In lower case: without digits, "customerNo2" and "Customer_no." both give "customer" and "no".
std::vector<std::string> wordsOfName(std::string_view name, Digits digits = Digits::Drop);

} // namespace crescendo
