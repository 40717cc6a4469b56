#pragma once

#include "core/settings/value.h"

#include <optional>
#include <string>
#include <vector>

namespace crescendo {

/// A change of the experiment that a button or the command line can make.
struct Remedy {
    std::string title;                 ///< Such as "Standardise".
    std::vector<std::string> settings; ///< As applySettings() takes them.

    /// Such as "--set repeats=20".
    std::string asOptions() const;
    bool operator==(const Remedy&) const = default;
};

/// Something that may make results misleading, with its likely cause.
struct Caution {
    std::string text;
    std::optional<Remedy> remedy;

    /// The text, and after it the remedy as options of the command line.
    std::string withRemedy() const;
    bool operator==(const Caution&) const = default;
};

/// Where a default in force differs from what the standard set-up would have chosen for a file, in a way that
/// changes the question, and where the set-up was unsure or the problem is a poor one.
struct Advice {
    std::vector<Caution> cautions;
    std::optional<Remedy> rescaling; ///< Apart, because it also explains poor results.
    Value::List otherLabels;         ///< The columns that could be the label too, if that is a guess.

    Caution onScales() const {
        return {"The columns are not scaled, which slows every method on these data.", rescaling};
    }
};

} // namespace crescendo
