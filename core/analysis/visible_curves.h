#pragma once

#include "core/results/results.h"

namespace crescendo {

/// Without the hidden ones, and the members of a sweep that `show_best` leaves out.
std::vector<const Curve*> visibleCurves(const Plan& plan, const CaseResults& results);

/// The results as if the hidden runs had no curves; nothing if that would leave all of them, or none.
std::optional<Results> withoutHiddenRuns(const Results& results);

/// Of the visible curves, those that a plot's key `runs` chooses: by their own labels, or by that of their
/// sweep.
std::vector<const Curve*> curvesOfPlot(const Plan& plan, const CaseResults& results, const Options& plot);

/// The names under that key that no run has.
std::vector<std::string> unknownRunsOf(const Plan& plan, const Options& plot);

} // namespace crescendo
