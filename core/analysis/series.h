#pragma once

#include "core/results/results.h"

namespace crescendo {

/// Points of one run, with x never falling.
struct Series {
    Vector x;
    Vector y;
    bool ended = false; ///< The run is over, so its last value stands for all later x.

    /// Linear between points; NaN before the first, and after the last unless the run has ended.
    double at(double position) const;
};

/// Leaves out the checkpoints where y does not apply. Between two checkpoints that are one iteration apart
/// the weights stand still, so a quantity of the weights stays level until that iteration ends. The size of
/// that iteration holds from its start.
Series seriesOf(const RunResult& run, const Reference& reference, Quantity x, Quantity y);

/// Of what the run has reported under that name.
Series reportedSeriesOf(const RunResult& run, Quantity x, std::string_view name);

/// Of a logged metric, where the log has that axis. It ends with the log, unless it has diverged. A batch
/// size holds until the next.
Series loggedSeriesOf(const RunResult& run, Quantity x, std::string_view metric);

/// The means of up to `window` neighbours, each at their mean position. Near the start, where curves change
/// fastest, there are fewer.
Series averaged(const Series& series, std::size_t window);

/// The median over repeats, and two quantiles around it, on one axis.
struct Band {
    Vector x;
    Vector median;
    Vector low;
    Vector high;
};

/// `share` of the repeats lie inside the band. It reaches as far as every repeat that has begun has come.
Band bandOf(const std::vector<Series>& repeats, double share);

} // namespace crescendo
