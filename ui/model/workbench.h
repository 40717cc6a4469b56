#pragma once

#include "core/setup/set_up.h"
#include "ui/model/focus.h"
#include "ui/model/run_controller.h"
#include "ui/model/trusted_scripts.h"

namespace crescendo::ui {

/// The state that all parts of the window share.
struct Workbench {
    Workbench(Experiment experiment, const RunOptions& options)
        : document(std::move(experiment)), runs(document, options) {}

    const Experiment& experiment() const { return document.experiment(); }
    const Plan& plan() const { return document.plan(); }
    const Results& results() const { return runs.results(); }

    /// Empty until some data have been loaded.
    const CaseResults& firstCase() const {
        static const CaseResults none;
        return results().cases.empty() ? none : results().cases[0];
    }

    TrustedScripts scripts;
    Document document;
    RunController runs;
    Focus focus;
    SetUp setUp; ///< What was guessed for the file that was opened last.
};

} // namespace crescendo::ui
