#pragma once

#include "core/settings/options.h"
#include "core/settings/quantities.h"

namespace crescendo {

/// A kind of [[plot]]: what it is called, and what it needs from the runs. The choices in the file and in the
/// window come from this list. The window's side of a kind is one function, which builds its panels.
struct PlotKind {
    /// Work that is done for such a plot alone.
    enum class Extra : std::uint8_t { None, Contours, StepTrials, GrowthTrials, BatchSweep };

    std::string name;
    std::string title;
    std::string summary;
    /// The keys of [[plot]] that choose what it shows. Captions and ranges apply to all kinds.
    std::vector<std::string> keys;
    /// Adds what has to be measured at the checkpoints.
    void (*require)(const Options& plot, Measures& measures) = nullptr;
    Extra extra = Extra::None;
    bool spansCases = false; ///< Whether it draws all data sets together, and so needs several.

    bool reads(std::string_view key) const { return std::ranges::count(keys, key) > 0; }
};

/// The default comes first.
const std::vector<PlotKind>& plotKinds();

} // namespace crescendo
