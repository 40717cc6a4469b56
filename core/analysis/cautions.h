#pragma once

#include "core/analysis/comparison.h"

namespace crescendo {

// What a reader must know before trusting a comparison, with the likely cause and the remedy.

/// A change of the experiment that a button or the command line can make.
struct Remedy {
    std::string title;                 ///< Such as "Standardise".
    std::vector<std::string> settings; ///< As applySettings() takes them.

    /// Such as "--set repeats=20".
    std::string asOptions() const;
    bool operator==(const Remedy&) const = default;
};

struct Caution {
    std::string text;
    std::optional<Remedy> remedy;

    /// The text, and after it the remedy as options of the command line.
    std::string withRemedy() const;
    bool operator==(const Caution&) const = default;
};

/// The share of the starting gap that the leading run closes; NaN without F* or a leader.
double shareClosed(const CaseResults& results, const Comparison& comparison);

/// A comparison in which the leader closes less than this says little about the methods.
inline constexpr double leastTellingShare = 0.5;

/// Empty while runs go on.
std::vector<Caution> cautionsOf(const Experiment& experiment, const CaseResults& results,
                                const Comparison& comparison);

} // namespace crescendo
