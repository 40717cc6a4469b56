#pragma once

#include "core/results/results.h"
#include "ui/figure/figure.h"

namespace crescendo::ui {

// What makes a plot of sizes readable: most methods take one row at a time, and differ only in where it comes
// from.

/// Adds to the panel's latest line, which is that run's: the sample that its batches are drawn from, and
/// marks where the data run out, the table is full or a stage begins.
void addSampleAndEvents(Panel& panel, const RunResult& run, std::size_t rows);

/// Shifts lines that would lie on one another, so that all stay visible. The axes must be fitted.
void setCoincidingLinesApart(Panel& panel);

} // namespace crescendo::ui
