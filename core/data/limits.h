#pragma once

#include <cstddef>

namespace crescendo::limits {

inline constexpr std::size_t rows = 2'000'000'000;
inline constexpr std::size_t features = 1'000'000'000;
inline constexpr std::size_t lineBytes = 256'000'000;
inline constexpr std::size_t linesInRecord = 1000;
inline constexpr std::size_t classes = 10'000;
inline constexpr std::size_t tags = 1000;
inline constexpr std::size_t arrays = 1000; ///< In one archive.
inline constexpr std::size_t declaredCategories = 1'000'000;

/// A compressed file is refused once it has expanded beyond both of these.
inline constexpr std::size_t freeExpansionBytes = 300'000'000;
inline constexpr std::size_t expansionRatio = 500;

} // namespace crescendo::limits
