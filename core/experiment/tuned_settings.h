#pragma once

#include "core/experiment/sweeps.h"

// Any number in a run, in its schedule or among a script's parameters may be "tune" or { tune = [low, high]
// }. Such a run becomes a grid of candidates, of which the search tries a few. A step that is "tune" is no
// part of the grid: it is searched for each candidate.
namespace crescendo {

/// A key of a run, or one inside a table of it.
struct RunKey {
    std::string table; ///< Such as "schedule"; empty for the run itself.
    std::string key;

    const Value& valueIn(const Settings& run) const;

    /// Null for a script's parameter.
    const Parameter* parameterIn(const Settings& run) const;
};

/// The keys of a run that has no lists, with those inside its tables.
std::vector<RunKey> keysOf(const Settings& run);

/// Whether the value is a table with the one key `tune`.
bool isTuningRange(const Value& value);

/// The candidates for a run that has no lists, in the order of their positions; just the run itself if only
/// its step is tuned, or nothing. Throws a SettingError if the run is wrong.
std::vector<Member> candidatesOf(const Settings& run, const Place& place);

/// The keys whose values differ among the candidates.
std::vector<RunKey> varyingKeysOf(const std::vector<Member>& candidates);

} // namespace crescendo
