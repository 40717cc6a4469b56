#include "ui/model/advising.h"

#include "core/advisor/advisor.h"
#include "ui/common/commands.h"

namespace crescendo::ui {

void startAdvice(Workbench& workbench) {
    // The budget and the repeats were chosen for another question. So was a target, unless it is that of a
    // good model.
    const Experiment& present = workbench.experiment();
    Experiment question{.general = present.general,
                        .data = present.data,
                        .problem = present.problem,
                        .figure = present.figure,
                        .cases = present.cases};
    question.general.remove("repeats");
    if (workbench.plan().question.goal == Goal::GoodEnough) {
        question.compare = present.compare;
    }
    RunOptions options = workbench.runs.session().options();
    options.live = false;

    const auto work = [&workbench, question, options](const Monitor& monitor) {
        // The window's own session finds these runs in the store.
        Experiment race = advise({question}, options, monitor).plan.experiment;
        // A small screen has room for two plots, and the table tells what the convergence would.
        std::erase_if(race.plots,
                      [](const Settings& plot) { return plot.contains("y") && plot["y"] != Value("batch"); });
        return [&workbench, race] {
            workbench.focus.selectRun(-1);
            workbench.document.tryEdit(tr("Advise on the batch"), race);
            workbench.runs.retry(); // It runs even if edits do not.
        };
    };
    const auto refuse = [&workbench](const std::exception_ptr& error) {
        emit workbench.document.refused(
            tr("There is no advice: %1.").arg(QString::fromStdString(messageOf(error))));
    };
    workbench.runs.prepare(work, refuse, Activity::Stage::Advising);
}

} // namespace crescendo::ui
