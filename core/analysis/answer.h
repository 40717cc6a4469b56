#pragma once

#include "core/analysis/cautions.h"

namespace crescendo {

/// What a comparison comes to, in words that can be quoted. The terminal, the window, the report and
/// summary.json all lead with it.
struct Answer {
    std::string text;              ///< A few sentences; empty while runs go on.
    std::vector<std::string> best; ///< The labels of all runs that may be the best.
    std::optional<Remedy> settle;  ///< The repeats that would probably decide a tie, or a larger budget.
    std::vector<Caution> cautions;

    bool operator==(const Answer&) const = default;
};

Answer answerOf(const Plan& plan, const CaseResults& results, const Comparison& comparison);

/// Two digits, as in "3.2", "450" or "1.2e6".
std::string formatRatio(double ratio);
/// As formatRounded(), but with its trailing zeros: "16.0" beside "15.8".
std::string withDigits(double value, int digits);
/// Three digits, as in "15.8%".
std::string formatPercent(double share);

} // namespace crescendo
