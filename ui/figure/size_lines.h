#pragma once

#include "core/results/results.h"
#include "ui/figure/figure.h"

namespace crescendo::ui {

// What makes a plot of sizes readable: most methods take one row at a time, and differ only in where it comes
// from.

/// Adds to the panel's latest line, which is the batch of that run: the sample that it is drawn from, and its
/// full gradients.
void addSampleAndAnchors(Panel& panel, const RunResult& run, std::size_t rows, bool labelled);

/// Adds the noise scale of the run whose batch that line is.
void addNoiseScale(Panel& panel, const Line& batch, const RunResult& run);

/// Has main lines that lie on one another drawn once, with one label.
void shareCoincidingLines(Panel& panel);

} // namespace crescendo::ui
