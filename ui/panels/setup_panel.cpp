#include "ui/panels/setup_panel.h"

#include "core/experiment/budget.h"
#include "core/problems/models/make_problem.h"
#include "core/support/text.h"
#include "ui/common/theme.h"
#include "ui/common/wording.h"
#include "ui/panels/choices_section.h"
#include "ui/panels/data_section.h"
#include "ui/panels/data_sets_section.h"
#include "ui/panels/methods_section.h"

#include <QLabel>
#include <QScrollBar>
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
    column->setSpacing(4);
    column->addWidget(new ChoicesSection(workbench));
    for (QWidget* section : std::initializer_list<QWidget*>{data_, dataSets_, makeProblemSection(), methods_,
                                                            makeBudgetSection()}) {
        if (section != data_) {
            auto* rule = new QFrame;
            rule->setFrameStyle(QFrame::HLine | QFrame::Plain);
            rule->setForegroundRole(QPalette::Mid);
            column->addWidget(rule);
        }
        column->addWidget(section);
    }
    column->addStretch(1); // All spare height goes here, and none between a heading and its list.
    setWidget(contents);
    connect(methods_, &MethodsSection::formShown, this, [this](QWidget* form) {
        // Once the layout has settled, and after any double click on the list has had its time.
        QTimer::singleShot(300, form, [this, form] {
            const int bottom =
                form->mapTo(widget(), form->rect().bottomLeft()).y() + 8 - viewport()->height();
            verticalScrollBar()->setValue(
                std::max(verticalScrollBar()->value(), std::min(bottom, methods_->y())));
        });
    });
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
    connect(&workbench_.runs, &RunController::resultsChanged, constants, [this, constants] {
        constants->setText(workbench_.runs.isCurrent() ? constantsText(workbench_.results().cases[0]) : "\n");
    });
    return section;
}

Section* SetupPanel::makeBudgetSection() {
    auto* section = new Section(tr("Budget"));
    auto* form = new SettingsForm(workbench_);
    form->addAll({"budget"}, budgetParameters());
    form->addAll({}, generalParameters(), {"source", "notes"});
    section->body()->addWidget(form);
    return section;
}

QSize SetupPanel::sizeHint() const {
    return {22 * fontMetrics().height(), 400};
}

} // namespace crescendo::ui
