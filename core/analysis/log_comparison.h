#pragma once

#include "core/analysis/comparison.h"

// The parts of a comparison that differ for logs. While they are ranked and tested, lower is better, so a
// metric that should rise is negated.
namespace crescendo {

/// Its values are negated if higher is better.
Standing standingOfLogs(const CurveResult& result, const LogSummary& logs, double position);

/// Whether the runs of two groups have the same seeds, one each.
bool shareSeeds(const CurveResult& a, const CurveResult& b);

/// On what judging the runs at one point leaves out.
std::vector<Caution> cautionsOnLogs(const CaseResults& results, const Comparison& comparison);

/// Finds where each group reaches the target, and gives all values their own signs again.
void concludeOnLogs(Comparison& comparison, const CaseResults& results, std::optional<double> target);

} // namespace crescendo
