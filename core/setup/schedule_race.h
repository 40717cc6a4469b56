#pragma once

#include "core/settings/value.h"

#include <cstddef>
#include <vector>

// Runs with schedules by passes, made from a run that the user has. They mean the same for every method, and
// lie on a plot of batch sizes just where their points do.
namespace crescendo {

struct SchedulePoint {
    double passes = 0;
    double rows = 0;
};

/// The points of the run's schedule; none unless it has one schedule by passes.
std::vector<SchedulePoint> pointsByPassesOf(const Settings& run);

/// The run with its points moved, and rounded to what a hand can mean. They must be in the order of their
/// passes.
Settings withPointsMoved(Settings run, const std::vector<SchedulePoint>& points);

/// The run with a schedule through a few evenly spaced points of a stroke. Its method must take a schedule.
Settings withScheduleDrawn(Settings run, std::vector<SchedulePoint> stroke);

bool takesSchedule(const Settings& run);
/// Whether it does, or has a relative that does.
bool canRaceSchedules(const Settings& run);

/// Constant, linear and exponential growth over that budget, each tuned alike and named by what it does.
/// `run` has no lists.
std::vector<Settings> scheduleRaceFor(const Settings& run, std::size_t rows, double passes);

} // namespace crescendo
