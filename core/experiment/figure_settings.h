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

/// Throws a SettingError at the first fault.
std::vector<PlotSpec> plotSpecsOf(const std::vector<Settings>& plots);

} // namespace crescendo
