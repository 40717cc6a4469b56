#pragma once

#include "core/analysis/contours.h"
#include "core/problems/problem.h"
#include "core/settings/value.h"

namespace crescendo {

/// Translates between the [k, size] pairs of a `points` schedule and where they lie on a plot of batch sizes,
/// whose axis is passes or iterations. Between two pairs the size changes geometrically, so the mean work of
/// the iterations there is the logarithmic mean of that at the ends.
class DrawnSchedule {
public:
    /// `run` must have a method with a schedule, and no lists.
    DrawnSchedule(const Problem::Definition& problem, Settings run, bool byPasses);

    Polyline placesOf(const Value& points) const;
    /// The places must be in rising order of x.
    Value pointsAt(const Polyline& places) const;

private:
    double widthPerIteration(double fromSize, double toSize) const;

    double rows_;
    bool byPasses_;
    double shownPerRow_ =
        1;                 ///< EGR shows two rows for each of its schedule's: a new one and a resampled one.
    double fixedWork_ = 0; ///< An iteration of size q costs fixedWork + workPerRow·q.
    double workPerRow_ = 1;
};

/// A few evenly spaced places along a stroke, from left to right.
Polyline simplifiedStroke(Polyline stroke);

} // namespace crescendo
