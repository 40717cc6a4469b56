#pragma once

#include "core/results/results.h"

namespace crescendo {

/// What the results say about one [[claim]].
struct Finding {
    /// Of several parts, the last of these that any has is that of the whole.
    enum class Outcome : std::uint8_t { Holds, WithinNoise, DoesNotHold, NotJudged };

    std::string claim;
    Outcome outcome = Outcome::Holds;
    std::string evidence; ///< The numbers, or why it cannot be judged.

    /// The same numbers, under a row of headings; empty if it is not judged.
    std::vector<std::vector<std::string>> table;

    /// "holds", "within noise", "does not hold" or "not judged".
    std::string outcomeText() const;
};

/// A fitted slope may be this much flatter than the claimed one, which is a rate for large n.
inline constexpr double slopeAllowance = 0.1;

/// Stands for H(n) in `runs` and `than`.
inline constexpr const char* accuracyLabel = "Statistical accuracy";

std::vector<Finding> judgeClaims(const Results& results);

} // namespace crescendo
