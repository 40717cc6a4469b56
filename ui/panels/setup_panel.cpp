#include "ui/panels/setup_panel.h"

#include "core/experiment/budget.h"
#include "core/problems/models/make_problem.h"
#include "core/problems/models/models.h"
#include "core/support/text.h"
#include "ui/common/theme.h"
#include "ui/common/wording.h"
#include "ui/model/subject.h"
#include "ui/panels/choices_section.h"
#include "ui/panels/data_section.h"
#include "ui/panels/data_sets_section.h"
#include "ui/panels/groups_section.h"
#include "ui/panels/logs_section.h"
#include "ui/panels/methods_section.h"

#include <QAction>
#include <QLabel>
#include <QVBoxLayout>

namespace crescendo::ui {
namespace {

QString constantsText(const CaseResults& results) {
    const Problem::Definition& problem = results.definition;
    std::string text =
        problem.loss + (problem.estimatesSmoothness ? ": L ≈ " : ": L = ") +
        formatRounded(problem.smoothness, 3) + ", μ = " + formatRounded(problem.convexity, 3) +
        ", κ = " + (problem.convexity > 0 ? formatRounded(problem.constant("kappa"), 3) : "∞") + "\n";
    if (results.optimum) {
        text += (results.optimum->certified() ? "F* = " : "Best value seen: ") +
                formatRounded(results.reference().objective, 10) +
                (results.optimum->certified() ? ", certified" : "");
    }
    return qt(text);
}

QString problemInOneLine(const std::vector<CaseResults>& cases) {
    const auto describe = [](const CaseResults& one) {
        const Problem::Definition& problem = one.definition;
        std::string text = problem.loss + " loss, penalty " + formatRounded(problem.l2, 2);
        if (problem.l1 > 0) {
            text += ", L1 penalty " + formatRounded(problem.l1, 2);
        }
        return problem.model == modelKinds().front().name ? text : problem.model + " model, " + text;
    };
    const bool areAlike = std::ranges::all_of(
        cases, [&](const CaseResults& one) { return describe(one) == describe(cases[0]); });
    return areAlike ? qt(describe(cases[0])) : QObject::tr("one for each data set");
}

QString budgetInOneLine(const Plan& plan) {
    std::vector<std::string> parts;
    for (const auto& [limit, one, several] : {std::tuple(plan.budget.passes, " pass", " passes"),
                                              std::tuple(plan.budget.iterations, " iteration", " iterations"),
                                              std::tuple(plan.budget.seconds, " second", " seconds")}) {
        if (limit > 0) {
            parts.push_back(formatRounded(limit, 7) + (limit == 1 ? one : several));
        }
    }
    parts.push_back(counted(plan.repeats, "repeat"));
    return qt(joined(parts));
}

} // namespace

SetupPanel::SetupPanel(Workbench& workbench, QWidget* parent)
    : QScrollArea(parent),
      workbench_(workbench),
      data_(new DataSection(workbench)),
      dataSets_(new DataSetsSection(workbench)),
      methods_(new MethodsSection(workbench)) {
    setFrameShape(QFrame::NoFrame);
    setFocusPolicy(Qt::NoFocus);
    setWidgetResizable(true);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setMinimumWidth(21 * fontMetrics().height());
    auto* contents = new QWidget;
    auto* column = new QVBoxLayout(contents);
    column->setContentsMargins(4, 4, 6, 4);
    column->setSpacing(0);
    data_->body()->addWidget(dataSets_);
    auto* problem = new QWidget;
    auto* lines = new QVBoxLayout(problem);
    lines->setContentsMargins({});
    lines->setSpacing(0);
    for (Section* section :
         std::initializer_list<Section*>{data_, makeProblemSection(), makeBudgetSection()}) {
        section->setFolded(true);
        lines->addWidget(section);
    }
    lines->addWidget(new ChoicesSection(workbench));
    auto* logs = new LogsSection(workbench);
    auto* groups = new GroupsSection(workbench);
    column->addWidget(problem);
    column->addWidget(logs);
    auto* rule = new QFrame;
    rule->setFrameStyle(QFrame::HLine | QFrame::Plain);
    rule->setForegroundRole(QPalette::Mid);
    column->addWidget(rule);
    column->addWidget(methods_);
    column->addWidget(groups);
    showOnlyFor(Subject::Runs, workbench, problem, methods_);
    showOnlyFor(Subject::Logs, workbench, logs, groups);
    for (QAction* command : methods_->commands()) {
        showOnlyFor(Subject::Runs, workbench, command);
    }
    column->addStretch(1); // All spare height goes here, and none between a heading and its list.
    setWidget(contents);
    connect(&workbench.runs, &RunController::stateChanged, this,
            [this] { widget()->setEnabled(!workbench_.runs.isOpening()); });
}

Section* SetupPanel::makeProblemSection() {
    auto* section = new Section(tr("Problem"));
    auto* form = new SettingsForm(workbench_);
    form->addAll({"problem"}, problemParameters());
    QLabel* constants = makeNote("\n");
    constants->setObjectName("constants");
    constants->setToolTip(constantsHelp());
    section->body()->addWidget(constants);
    section->body()->addWidget(form);
    connect(&workbench_.runs, &RunController::resultsChanged, constants, [this, section, constants] {
        section->setSummary(workbench_.runs.isCurrent() ? problemInOneLine(workbench_.results().cases)
                                                        : QString());
        constants->setText(workbench_.runs.isCurrent() ? constantsText(workbench_.results().cases[0]) : "\n");
    });
    return section;
}

Section* SetupPanel::makeBudgetSection() {
    auto* section = new Section(tr("Budget"));
    auto* form = new SettingsForm(workbench_);
    form->addAll({"budget"}, budgetParameters());
    form->addAll({}, generalParameters(), {"source", "notes"});
    const auto summarise = [this, section] { section->setSummary(budgetInOneLine(workbench_.plan())); };
    connect(&workbench_.document, &Document::changed, section, summarise);
    summarise();
    section->body()->addWidget(form);
    return section;
}

QSize SetupPanel::sizeHint() const {
    return {21 * fontMetrics().height(), 400};
}

} // namespace crescendo::ui
