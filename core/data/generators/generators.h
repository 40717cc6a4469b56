#pragma once

#include "core/data/raw_data.h"
#include "core/settings/options.h"
#include "core/support/monitor.h"

namespace crescendo {

/// A source of made-up rows. The same seed gives the same rows on every platform.
struct Generator {
    std::string name;
    std::string title;
    std::string summary;
    Parameters parameters;
    RawData (*generate)(const Options& options, std::uint64_t seed, const Monitor& monitor) = nullptr;
    bool structured = false; ///< Its rows are sentences, images or shots.
};

const std::vector<Generator>& generators();
const Generator* findGenerator(std::string_view name);

} // namespace crescendo
