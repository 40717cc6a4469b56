#pragma once

#include "core/results/results.h"
#include "ui/figure/figure.h"

#include <set>

// Edits of more than one setting. Each gives the changed experiment. Runs keep their colours throughout.
namespace crescendo::ui {

Experiment exampleExperiment();
/// With whatever edits, until it is given other data.
bool isExample(const Experiment& experiment);

/// On the files of Debian's package dataset-fashion-mnist, which may not be installed.
Experiment fashionExample();

Experiment withRunAdded(Experiment experiment, Settings run);
using RunSet = std::set<std::size_t>;
Experiment withRunsDuplicated(Experiment experiment, const RunSet& runs);
Experiment withRunsRemoved(Experiment experiment, const RunSet& runs);
/// Hides all others; with no `runs`, shows all.
Experiment withOnlyShown(Experiment experiment, const RunSet& runs);
/// Adds the runs at the end, in place of any with their labels, and hides all others.
Experiment withRace(Experiment experiment, const std::vector<Settings>& runs);

/// Adds those of the standard methods that are not there yet.
Experiment withStandardSet(Experiment experiment);

/// Asks the other question, without the quantity and the target that belonged to the last.
Experiment withGoal(Experiment experiment, Goal goal);

/// The run that a place in a plot stands for.
Settings runFor(const Offer& offer, const CaseResults& results);

/// Other data, without the settings that only suited the old ones.
Experiment withDataFile(Experiment experiment, const std::string& path);
Experiment withGenerator(Experiment experiment, const std::string& generator);

/// The budget, larger by about that many passes.
Experiment withMorePasses(Experiment experiment, const Results& results, double passes);

} // namespace crescendo::ui
