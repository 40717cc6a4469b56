#pragma once

#include "core/experiment/experiment.h"
#include "core/support/monitor.h"

namespace crescendo {

// From data files to the comparison that their owner means. The window and `crescendo compare` both use this.
//
// Every guess is made here, once, and written into the experiment as a plain value. The defaults of the keys
// themselves guess nothing, so a saved experiment always describes the same problem.

/// One answer to a question of the set-up.
struct Candidate {
    std::string text;
    Value value;
};

/// One choice, to be shown on a line.
struct Choice {
    std::string topic; ///< Such as "Label".
    std::string text;  ///< What was chosen, and why.
    std::string key;   ///< The setting that changes it, such as "data.label".
    std::string file;  ///< Which of several files it is about; otherwise empty.

    /// For a guess: what to ask the user, and the likely answers with the chosen one first.
    std::string question;
    std::vector<Candidate> candidates;
    std::size_t fileIndex = 0;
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

/// For an experiment on one file whose label was changed after `earlier`: chooses anew what depends on the
/// label, unless the user has changed that too.
SetUp setUpForNewLabel(const SetUp& earlier, Experiment edited, const Monitor& monitor = {});

} // namespace crescendo
