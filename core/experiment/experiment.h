#pragma once

#include "core/experiment/budget.h"
#include "core/settings/options.h"
#include "core/settings/quantities.h"

namespace crescendo {

/// Everything that the experiment file holds, as the user typed it. Paths in it are absolute. This is what
/// files and edits work on; all else reads its Plan.
struct Experiment {
    Settings general; ///< The keys at the top of the file.
    Settings data;
    Settings problem;
    Settings budget;
    Settings compare;
    Settings figure;
    std::vector<Settings> runs;
    std::vector<Settings> plots;
    std::vector<Settings> cases;
    std::vector<Settings> claims;
    Settings logs; ///< In place of the data, the problem and the budget.

    bool isOfLogs() const { return !logs.entries().empty(); }

    /// The table that holds the setting at a place.
    Settings& tableAt(const Place& place);
    const Settings& tableAt(const Place& place) const;
    /// The tables under a heading in double brackets; null for any other.
    std::vector<Settings>* listNamed(std::string_view section);

    /// The value given at a place. Inside a schedule, that of the default schedule if none is given.
    Value valueAt(const Place& place) const;

    /// The empty value restores the default.
    void setAt(const Place& place, Value value);

    /// Needs only the keys at the top to be right.
    std::uint64_t seed() const;
    /// The plots, or the default ones if there are none.
    std::vector<Settings> effectivePlots() const;

    bool operator==(const Experiment&) const = default;
};

/// The newest version of the experiment and result formats.
inline constexpr int formatVersion = 1;

const Parameters& generalParameters();
const Parameters& compareParameters();

/// The keys that the table at a place may have.
const Parameters& parametersAt(const Experiment& experiment, const Place& place);

/// Whether that value of `compare.quantity` goes with the goal "good enough".
bool canBeGoodEnough(std::string_view quantity);

} // namespace crescendo
