#include "ui/panels/cases_section.h"

#include "core/experiment/cases.h"
#include "ui/common/commands.h"
#include "ui/common/file_dialogs.h"
#include "ui/model/edits.h"

#include <QBoxLayout>
#include <QInputDialog>
#include <QListWidget>

namespace crescendo::ui {

CasesSection::CasesSection(Workbench& workbench, QWidget* parent)
    : Section(tr("Cases"), parent),
      workbench_(workbench),
      list_(new QListWidget),
      remove_(makeCommand(
          this, {"remove case", tr("Remove the case"), "remove", {}, tr("Remove the selected case")}, [this] {
              workbench_.document.edit(
                  tr("Remove a case"),
                  withCaseRemoved(workbench_.experiment(), static_cast<std::size_t>(list_->currentRow())));
          })) {
    addButton(makeCommand(this,
                          {"add size", tr("Size…"), "add", {}, tr("Also run on another number of rows")},
                          [this] { askForSize(); }),
              Qt::ToolButtonTextBesideIcon);
    addButton(makeCommand(this, {"add file", tr("File…"), "add", {}, tr("Also run on another data file")},
                          [this] {
                              askForFile(window(), tr("Add a data file"), {tr("All files (*)")},
                                         [this](const QString& path) {
                                             workbench_.document.tryEdit(
                                                 tr("Add a case"),
                                                 withCaseAdded(workbench_.experiment(),
                                                               {{"path", path.toStdString()}}));
                                         });
                          }),
              Qt::ToolButtonTextBesideIcon);
    addButton(remove_, Qt::ToolButtonIconOnly);
    list_->setObjectName("cases");
    list_->setAccessibleName(tr("Cases"));
    list_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    body()->addWidget(list_);
    connect(list_, &QListWidget::currentRowChanged, this, [this](int row) { remove_->setEnabled(row >= 0); });
    connect(&workbench.document, &Document::changed, this, &CasesSection::showCases);
    showCases();
}

void CasesSection::askForSize() {
    auto* dialog = new QInputDialog(this);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setWindowTitle(tr("Add a size"));
    dialog->setLabelText(tr("Each case gets its own panels.\nRows:"));
    dialog->setIntRange(2, 2'000'000'000);
    const std::vector<CaseResults>& cases = workbench_.results().cases;
    dialog->setIntValue(cases.empty() ? 1000 : static_cast<int>(cases.back().definition.rows / 4));
    connect(dialog, &QInputDialog::intValueSelected, this, [this](int rows) {
        const Experiment& experiment = workbench_.experiment();
        workbench_.document.tryEdit(
            tr("Add a case"),
            withCaseAdded(experiment, {{experiment.data.contains("path") ? "row_limit" : "rows", rows}}));
    });
    dialog->open();
}

void CasesSection::showCases() {
    const Experiment& experiment = workbench_.experiment();
    const int current = list_->currentRow();
    list_->clear();
    for (const std::string& title :
         experiment.cases.empty() ? std::vector<std::string>() : caseTitles(experiment)) {
        list_->addItem(qt(title));
    }
    list_->setCurrentRow(std::min(current, list_->count() - 1));
    list_->setVisible(list_->count() > 0);
    list_->setFixedHeight(std::min(list_->count(), 8) * std::max(list_->sizeHintForRow(0), 0) +
                          2 * list_->frameWidth());
    remove_->setEnabled(list_->currentRow() >= 0);
}

} // namespace crescendo::ui
