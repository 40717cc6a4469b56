#include "ui/panels/data_section.h"

#include "core/data/generators/generators.h"
#include "core/data/loading/load.h"
#include "core/data/readers/read_files.h"
#include "core/experiment/cases.h"
#include "core/support/text.h"
#include "ui/common/theme.h"
#include "ui/common/wording.h"
#include "ui/model/edits.h"

#include <QComboBox>
#include <QFileInfo>
#include <QLabel>
#include <QToolButton>
#include <QVBoxLayout>

namespace crescendo::ui {
namespace {

/// Such as: adult.data, predict "income", 26,049 rows.
QString oneLineOn(const std::vector<CaseResults>& cases) {
    const DataSummary& data = cases[0].data;
    std::vector<std::string> parts{data.name};
    if (!data.label.empty()) {
        parts.push_back("predict " + data.mentionOfLabel());
    }
    parts.push_back(cases.size() > 1 ? counted(cases.size(), "variant")
                                     : counted(cases[0].definition.rows, "row"));
    return qt((data.warnings.empty() ? "" : "⚠ ") + joined(parts));
}

} // namespace

DataSection::DataSection(Workbench& workbench, QWidget* parent)
    : Section(tr("Data"), parent),
      workbench_(workbench),
      source_(makeComboBox(tr("Source of the data"))),
      summary_(makeNote()),
      top_(new QHBoxLayout) {
    source_->setObjectName("source");
    summary_->setObjectName("data summary");
    top_->addWidget(source_, 1);
    body()->addLayout(top_);
    body()->addWidget(summary_);
    connect(source_, &QComboBox::activated, this, [this] {
        const std::string generator = source_->currentData().toString().toStdString();
        if (!generator.empty() && workbench_.experiment().data["generator"] != Value(generator)) {
            workbench_.document.tryEdit(tr("Change the data"),
                                        withGenerator(workbench_.experiment(), generator));
        }
    });
    connect(&workbench.document, &Document::changed, this, &DataSection::showSettings);
    connect(&workbench.runs, &RunController::resultsChanged, this, &DataSection::showSummary);
    showSettings();
}

void DataSection::addCommand(QAction* action) {
    auto* button = new QToolButton;
    button->setDefaultAction(action);
    top_->addWidget(button);
}

void DataSection::showSettings() {
    if (workbench_.experiment().isOfLogs()) {
        return;
    }
    const Settings data = withSourceNamed(workbench_.experiment().data, workbench_.experiment().problem);
    source_->clear();
    if (data.contains("path")) {
        source_->addItem(QFileInfo(qt(data["path"].text())).fileName(), QString());
    }
    for (const Generator& generator : generators()) {
        source_->addItem(tr("Generated: %1").arg(qt(generator.title)), qt(generator.name));
        source_->setItemData(source_->count() - 1, plainToolTip(qt(generator.summary)), Qt::ToolTipRole);
    }
    source_->setCurrentIndex(source_->findData(qt(data["generator"].toPlainText())));
    source_->setToolTip(data.contains("path") ? plainToolTip(qt(data["path"].text()))
                                              : source_->currentData(Qt::ToolTipRole).toString());
    if (std::exchange(parameters_, &dataParameters(data)) != &dataParameters(data)) {
        makeForm(data);
    }
    const bool isInUse = !casesHaveOwnData(workbench_.experiment());
    source_->setVisible(isInUse);
    form_->setVisible(isInUse);
}

void DataSection::makeForm(const Settings& data) {
    if (form_ != nullptr) {
        form_->dismiss();
    }
    form_ = new SettingsForm(workbench_);
    // How a file is read is settled in the import dialog, beside its rows.
    std::vector<std::string> elsewhere{"generator", data.contains("path") ? "least_count" : ""};
    for (const Parameter& parameter : fileParameters()) {
        elsewhere.push_back(parameter.key == "test_path" ? "" : parameter.key);
    }
    form_->addAll({"data"}, *parameters_, elsewhere);
    body()->insertWidget(2, form_);
}

void DataSection::showSummary() {
    const std::vector<CaseResults>& cases = workbench_.results().cases;
    if (cases.empty() || !workbench_.runs.isCurrent()) {
        summary_->setText(workbench_.runs.isBusy() ? tr("Loading…\n") : tr("Not loaded.\n"));
        setSummary(summary_->text());
        return;
    }
    if (casesHaveOwnData(workbench_.experiment())) {
        summary_->setText(qt(counted(cases.size(), "data set") + ". Select one below to change it."));
        setSummary(qt(listedInWords(caseTitles(workbench_.experiment()), 4)));
        return;
    }
    const DataSummary& data = cases[0].data;
    const Problem::Definition& problem = cases[0].definition;
    setSummary(oneLineOn(cases));
    std::string text =
        formatCount(problem.rows) + " × " + formatCount(problem.features) + ", " +
        formatRounded(100 * real(data.nonzeros) / real(problem.rows) / real(problem.features), 3) +
        "% non-zero";
    text += problem.testRows > 0 ? "; " + formatCount(problem.testRows) + " to test" : "";
    text += "\n" + (data.classes.empty() ? "Real-valued labels" : data.describeLabels(4));
    text = data.description.empty()
               ? text
               : data.description +
                     (problem.testRows > 0 ? "; " + formatCount(problem.testRows) + " to test" : "");
    text = cases[0].title.empty() ? text : "The first, " + cases[0].title + ":\n" + text;
    for (const std::string& warning : data.warnings) {
        text += "\n⚠ " + warning;
    }
    summary_->setText(inWindowWords(qt(text)));
}

} // namespace crescendo::ui
