#pragma once

#include "core/experiment/experiment.h"
#include "core/support/monitor.h"

namespace crescendo {

// From data files to the comparison that their owner means. The window and `crescendo compare` both use this.
//
// Every guess is made here, once, and written into the experiment as a plain value. The defaults of the keys
// themselves guess nothing, so a saved experiment always describes the same problem.

/// One guess, to be shown on a line.
struct Choice {
    std::string topic; ///< Such as "Label".
    std::string text;  ///< What was chosen, and why.
    std::string key;   ///< The setting that changes it, such as "data.label".
    std::string file;  ///< Which of several files it is about; otherwise empty.
};

struct SetUp {
    Experiment experiment;
    std::vector<Choice> choices;

    /// Those that an edit of the experiment has not overruled; none if it is on other data.
    std::vector<Choice> choicesStandingIn(const Experiment& edited) const;
};

/// Fills in what `given` leaves open: the label, the columns to leave out, the loss, the scaling, the
/// intercept and the hold-out and, if it has no runs, the goal, the methods and how long they run. Each of
/// `files` has the keys of [data] for one file, and several become cases. Runs that the user has `named` join
/// the standard ones, or replace them if any is built in. Throws an InputError if a file cannot be read.
SetUp setUpComparison(Experiment given, const std::vector<Settings>& files, const Monitor& monitor = {},
                      const std::vector<Settings>& named = {});

} // namespace crescendo
