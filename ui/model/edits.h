#pragma once

#include "core/results/results.h"
#include "ui/figure/figure.h"

// Edits of more than one setting. Each gives the changed experiment. Runs keep their colours throughout.
namespace crescendo::ui {

Experiment exampleExperiment();

/// On the files of Debian's package dataset-fashion-mnist, which may not be installed.
Experiment fashionExample();

Experiment withRunAdded(Experiment experiment, Settings run);
Experiment withRunDuplicated(Experiment experiment, std::size_t run);
Experiment withRunRemoved(Experiment experiment, std::size_t run);

/// Adds a dashed copy that stays as it is while the run is edited. It shares the run's results.
Experiment withRunPinned(Experiment experiment, std::size_t run);

/// Adds those of the standard methods that are not there yet.
Experiment withStandardSet(Experiment experiment);

/// Asks the other question, without the quantity and the target that belonged to the last.
Experiment withGoal(Experiment experiment, Goal goal);

/// The run that a place in a sensitivity plot stands for.
Settings runFor(const Offer& offer, const CaseResults& results);

/// Other data, without the settings that only suited the old ones.
Experiment withDataFile(Experiment experiment, const std::string& path);
Experiment withGenerator(Experiment experiment, const std::string& generator);

/// The budget, larger by about that many passes.
Experiment withMorePasses(Experiment experiment, const Results& results, double passes);

} // namespace crescendo::ui
