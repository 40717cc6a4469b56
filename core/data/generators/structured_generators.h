#pragma once

#include "core/data/generators/generators.h"

namespace crescendo {

RawData taggedSequences(const Options& options, std::uint64_t seed, const Monitor& monitor);
RawData noisyImages(const Options& options, std::uint64_t seed, const Monitor& monitor);
RawData layeredEarth(const Options& options, std::uint64_t seed, const Monitor& monitor);

} // namespace crescendo
