#include "ui/panels/data_sets_section.h"

#include "core/data/loading/load.h"
#include "core/experiment/cases.h"
#include "ui/common/commands.h"
#include "ui/common/file_dialogs.h"
#include "ui/forms/settings_form.h"
#include "ui/model/edits.h"

#include <QBoxLayout>
#include <QInputDialog>
#include <QListWidget>

namespace crescendo::ui {

DataSetsSection::DataSetsSection(Workbench& workbench, QWidget* parent)
    : Section(tr("Data sets"), parent),
      workbench_(workbench),
      list_(new QListWidget),
      remove_(makeCommand(
          this, {"remove case", tr("Remove the data set"), "remove", {}, tr("Remove the selected data set")},
          [this] {
              workbench_.document.edit(
                  tr("Remove a data set"),
                  withCaseRemoved(workbench_.experiment(), static_cast<std::size_t>(list_->currentRow())));
          })) {
    addButton(makeCommand(this,
                          {"add size", tr("Size…"), "add", {}, tr("Also run on another number of rows")},
                          [this] { askForSize(); }),
              Qt::ToolButtonTextBesideIcon);
    addButton(makeCommand(this, {"add file", tr("File…"), "add", {}, tr("Also run on other data files")},
                          [this] {
                              askForFiles(window(), tr("Add data files"), {tr("All files (*)")},
                                          [this](const QStringList& paths) { emit filesChosen(paths); });
                          }),
              Qt::ToolButtonTextBesideIcon);
    addButton(remove_, Qt::ToolButtonIconOnly);
    list_->setObjectName("cases");
    list_->setAccessibleName(tr("Data sets"));
    list_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    body()->addWidget(list_);
    connect(list_, &QListWidget::currentRowChanged, this, &DataSetsSection::showForm);
    connect(&workbench.document, &Document::changed, this, &DataSetsSection::showCases);
    showCases();
}

void DataSetsSection::askForSize() {
    auto* dialog = new QInputDialog(this);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setWindowTitle(tr("Add a size"));
    dialog->setLabelText(tr("Each size gets its own panels.\nRows:"));
    dialog->setIntRange(2, 2'000'000'000);
    const std::vector<CaseResults>& cases = workbench_.results().cases;
    dialog->setIntValue(cases.empty() ? 1000 : static_cast<int>(cases.back().definition.rows / 4));
    connect(dialog, &QInputDialog::intValueSelected, this, [this](int rows) {
        const Experiment& experiment = workbench_.experiment();
        workbench_.document.tryEdit(
            tr("Add a size"),
            withCaseAdded(experiment, {{experiment.data.contains("path") ? "row_limit" : "rows", rows}}));
    });
    dialog->open();
}

void DataSetsSection::showCases() {
    const Experiment& experiment = workbench_.experiment();
    const int current = list_->currentRow();
    const QSignalBlocker quiet(list_);
    list_->clear();
    for (const std::string& title :
         experiment.cases.empty() ? std::vector<std::string>() : caseTitles(experiment)) {
        list_->addItem(qt(title));
    }
    list_->setCurrentRow(std::min(current, list_->count() - 1));
    list_->setVisible(list_->count() > 0);
    list_->setFixedHeight(std::min(list_->count(), 8) * std::max(list_->sizeHintForRow(0), 0) +
                          2 * list_->frameWidth());
    showForm();
}

void DataSetsSection::showForm() {
    const int row = list_->currentRow();
    remove_->setEnabled(row >= 0);
    const Parameters* parameters =
        row < 0 ? nullptr : &dataParameters(workbench_.plan().cases.at(static_cast<std::size_t>(row)).data);
    if (std::exchange(formFor_, {row, parameters}) == std::pair(row, parameters)) {
        return;
    }
    if (form_ != nullptr) {
        std::exchange(form_, nullptr)->dismiss();
    }
    if (parameters == nullptr) {
        return;
    }
    form_ = new SettingsForm(workbench_);
    form_->setObjectName("data set form");
    for (const char* key : {"label", "test_path", "test_fraction", "scale", "rows", "row_limit"}) {
        if (const Parameter* known = findParameter(*parameters, key)) {
            Parameter parameter = *known;
            parameter.advanced = false;
            form_->add({"case", row, "data"}, parameter);
        }
    }
    body()->addWidget(form_);
}

} // namespace crescendo::ui
