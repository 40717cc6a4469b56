#pragma once

#include "core/experiment/plot_kinds.h"

namespace crescendo {

/// The keys of [figure]: what all plots share, and the page of an export.
const Parameters& figureParameters();

/// The keys of a [[plot]].
const Parameters& plotParameters();

/// A [[plot]] that has been checked.
struct PlotSpec {
    const PlotKind* kind = nullptr;
    Options options;

    bool needs(PlotKind::Extra extra) const { return kind->extra == extra; }
};

/// Whether its `y` is no quantity, and so can only be a name under which a script reports.
bool plotsReportedValue(const Settings& plot);

/// Throws a SettingError at the first fault. Only with a script among the runs, or with logs, may `y` be any
/// name.
std::vector<PlotSpec> plotSpecsOf(const std::vector<Settings>& plots, bool takesAnyName = false);

} // namespace crescendo
