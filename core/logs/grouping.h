#pragma once

#include "core/logs/hyperparameters.h"

#include <optional>
#include <span>
#include <vector>

namespace crescendo {

struct NamedRun {
    std::string name; ///< Its path among the logs.
    Hyperparameters settings;
};

struct Membership {
    std::optional<std::string> group; ///< Nothing if a pattern leaves the run out.
    std::string seed; ///< Empty if it is not known. The number of a version or a try is no seed.
};

/// Runs are one group if their names differ only in a seed or version number, and their settings only in the
/// seed. `fallback` names a group of which nothing else is left.
std::vector<Membership> groupByNames(std::span<const NamedRun> runs, const std::string& fallback);

/// A run's group is what the pattern's brackets find in its name, or else all that the pattern finds. Failing
/// that, it is the settings whose keys match.
std::vector<Membership> groupByPattern(std::span<const NamedRun> runs, const std::string& pattern);

/// Why the text is no regular expression; empty if it is one.
std::string faultOfPattern(const std::string& pattern);

/// "run2" comes before "run10".
bool precedesNaturally(std::string_view a, std::string_view b);

} // namespace crescendo
