#include "ui/panels/groups_section.h"

#include "core/results/logged_metric.h"
#include "ui/common/theme.h"
#include "ui/figure/figure.h"
#include "ui/forms/settings_form.h"
#include "ui/panels/run_list_model.h"

#include <QLabel>
#include <QListView>
#include <QVBoxLayout>

namespace crescendo::ui {

GroupsSection::GroupsSection(Workbench& workbench, QWidget* parent)
    : Section(tr("Groups"), parent),
      workbench_(workbench),
      model_(new RunListModel(workbench, this)),
      list_(new QListView),
      members_(makeNote()) {
    list_->setObjectName("groups");
    list_->setAccessibleName(tr("Groups of runs"));
    list_->setModel(model_);
    list_->setIconSize({12, 12});
    list_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    list_->setTextElideMode(Qt::ElideMiddle);
    list_->setEditTriggers(QAbstractItemView::DoubleClicked | QAbstractItemView::EditKeyPressed);
    members_->setObjectName("members");
    body()->addWidget(list_);
    body()->addWidget(members_);
    connect(list_->selectionModel(), &QItemSelectionModel::selectionChanged, this,
            [this](const QItemSelection& selected) {
                if (!selected.indexes().empty()) {
                    workbench_.focus.selectRun(model_->runAt(selected.indexes().front()));
                }
            });
    connect(&workbench.focus, &Focus::selectionChanged, this, &GroupsSection::refresh);
    connect(&workbench.document, &Document::changed, this, &GroupsSection::refresh);
    connect(&workbench.runs, &RunController::resultsChanged, this, &GroupsSection::refresh);
}

void GroupsSection::refresh() {
    const Experiment& experiment = workbench_.experiment();
    const int selected = workbench_.focus.selectedRun();
    const int run = experiment.isOfLogs() && selected < std::ssize(experiment.runs) ? selected : -1;
    constexpr int mostRows = 12;
    list_->setFixedHeight(std::min(model_->rowCount({}), mostRows) * list_->sizeHintForRow(0) +
                          2 * list_->frameWidth());
    list_->setCurrentIndex(model_->indexOfRun(run));

    const std::vector<Curve>& curves = workbench_.firstCase().curves;
    members_->setText(run >= 0 && run < std::ssize(curves)
                          ? tr("Its runs: %1.").arg(qt(namesOfRuns(curves[static_cast<std::size_t>(run)])))
                          : tr("Select a group to see its runs, or to change its label and colour."));
    if (std::exchange(formFor_, run) == run) {
        return;
    }
    if (form_ != nullptr) {
        std::exchange(form_, nullptr)->dismiss();
    }
    if (run >= 0) {
        form_ = new SettingsForm(workbench_);
        for (const char* key : {"label", "color", "line"}) {
            Parameter look = *findParameter(parametersAt(experiment, {"run", run}), key);
            look.advanced = false;
            form_->add({"run", run}, look);
        }
        body()->addWidget(form_);
    }
}

} // namespace crescendo::ui
