#pragma once

#include "core/analysis/comparison.h"

namespace crescendo {

// What a reader must know before trusting a comparison, with the likely cause and the remedy.

/// The share of the starting gap that the leading run closes; NaN without F* or a leader.
double shareClosed(const CaseResults& results, const Comparison& comparison);

/// Whether the leader closes so little of the gap that the comparison says little about the methods.
bool saysLittle(const CaseResults& results, const Comparison& comparison);

/// Whether the leader's model, where it reaches a gap that should be good enough, is far worse on the test
/// rows than the exact minimum's. That happens where the weights far outnumber the rows.
bool targetComesTooEarly(const CaseResults& results, const Comparison& comparison);

/// The standard error of a test error.
double noiseOfTestError(double error, const CaseResults& results);

/// A budget of that many times the passes; nothing if it is not counted in passes.
std::optional<Remedy> morePasses(const Plan& plan, double factor);

/// Empty while runs go on.
std::vector<Caution> cautionsOf(const Plan& plan, const CaseResults& results, const Comparison& comparison);

} // namespace crescendo
