#include "ui/panels/methods_section.h"

#include "core/support/text.h"
#include "ui/common/commands.h"
#include "ui/common/file_dialogs.h"
#include "ui/common/theme.h"
#include "ui/common/wording.h"
#include "ui/forms/curve_dialog.h"
#include "ui/forms/method_picker.h"
#include "ui/forms/own_method.h"
#include "ui/model/edits.h"
#include "ui/panels/run_list_model.h"

#include <QEvent>
#include <QLabel>
#include <QListView>
#include <QPushButton>
#include <QVBoxLayout>

namespace crescendo::ui {

MethodsSection::MethodsSection(Workbench& workbench, QWidget* parent)
    : Section(tr("Methods"), parent),
      workbench_(workbench),
      list_(new QListView),
      idea_(makeNote()),
      note_(makeNote()) {
    list_->setObjectName("runs");
    list_->setAccessibleName(tr("Methods"));
    list_->setModel(new RunListModel(workbench, list_));
    list_->setIconSize({12, 12});
    list_->setMouseTracking(true);
    list_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    list_->setEditTriggers(QAbstractItemView::DoubleClicked | QAbstractItemView::EditKeyPressed);
    list_->setContextMenuPolicy(Qt::ActionsContextMenu);
    list_->viewport()->installEventFilter(this);
    note_->setObjectName("method note");
    body()->addWidget(list_);
    idea_->setObjectName("method idea");
    idea_->setTextFormat(Qt::RichText);
    body()->addWidget(idea_);
    body()->addWidget(note_);
    editScript_ = new QPushButton(tr("Open the Script in Your Editor"));
    editScript_->setObjectName("edit script");
    body()->addWidget(editScript_);
    connect(editScript_, &QPushButton::clicked, this, [this] {
        openInEditor(this, qt(workbench_.experiment()
                                  .valueAt({"run", workbench_.focus.selectedRun(), "script"})
                                  .toPlainText()));
    });
    makeCommands();
    connect(list_, &QListView::entered, this,
            [this](const QModelIndex& index) { workbench_.focus.setHighlight({index.row()}); });
    connect(list_->selectionModel(), &QItemSelectionModel::selectionChanged, this, [this] {
        const QModelIndexList selected = list_->selectionModel()->selectedRows();
        workbench_.focus.selectRun(selected.empty() ? -1 : selected[0].row());
    });
    connect(&workbench.focus, &Focus::selectionChanged, this, &MethodsSection::refresh);
    connect(&workbench.document, &Document::changed, this, &MethodsSection::refresh);
    connect(&workbench.runs, &RunController::resultsChanged, this, &MethodsSection::showHints);
    refresh();
}

void MethodsSection::makeCommands() {
    const auto command = [this](const CommandSpec& spec, const std::function<void()>& act) {
        return commands_.emplace_back(makeCommand(this, spec, act));
    };
    addButton(command({"add method", tr("&Add Method…"), "add", tr("Ctrl+M"),
                       tr("Add a method to the comparison"), tr("Add")},
                      [this] { pickMethod(); }),
              Qt::ToolButtonTextBesideIcon);
    command(
        {"add set",
         tr("Add a &Set to Compare"),
         {},
         tr("Ctrl+Shift+M"),
         tr("Add the standard tuned methods that are worth comparing")},
        [this] { workbench_.document.edit(tr("Add methods"), withStandardSet(workbench_.experiment())); });
    addButton(command({"duplicate", tr("&Duplicate Method"), "copy", tr("Ctrl+D"),
                       tr("Add a copy of the selected method")},
                      [this] { editSelected(tr("Duplicate a method"), withRunDuplicated, 1); }),
              Qt::ToolButtonIconOnly);
    addButton(command({"pin", tr("&Pin Curve"), "pin", tr("Ctrl+P"),
                       tr("Keep the selected curve as it is, to compare before and after an edit")},
                      [this] { editSelected(tr("Pin a curve"), withRunPinned, 0); }),
              Qt::ToolButtonIconOnly);
    command({"hide",
             tr("&Hide or Show Method"),
             {},
             tr("Ctrl+H"),
             tr("Leave the selected method out of the plots, or bring it back")},
            [this] {
                const Place place{"run", workbench_.focus.selectedRun(), "hidden"};
                workbench_.document.set(
                    place, workbench_.experiment().valueAt(place) == Value(true) ? Value() : Value(true));
            });
    addButton(command({"remove", tr("&Remove Method"), "remove", QKeySequence::Delete,
                       tr("Remove the selected method")},
                      [this] { editSelected(tr("Remove a method"), withRunRemoved, 0); }),
              Qt::ToolButtonIconOnly);
    list_->addActions(commands_);
}

void MethodsSection::pickMethod() {
    auto* picker = new MethodPicker(this);
    picker->setAttribute(Qt::WA_DeleteOnClose);
    connect(picker, &MethodPicker::standardSetPicked, commands_[1], &QAction::trigger);
    connect(picker, &MethodPicker::picked, this, &MethodsSection::addRun);
    connect(picker, &MethodPicker::ownMethodPicked, this, &MethodsSection::addOwnMethod);
    connect(picker, &MethodPicker::curvesPicked, this, &MethodsSection::addCurves);
    picker->open();
}

void MethodsSection::addRun(const Settings& run) {
    const std::size_t position = workbench_.experiment().runs.size();
    workbench_.document.tryEdit(tr("Add a method"), withRunAdded(workbench_.experiment(), run));
    if (workbench_.experiment().runs.size() > position) {
        workbench_.focus.selectRun(static_cast<int>(position));
    }
}

void MethodsSection::addOwnMethod() {
    askForScript(this, [this](const std::string& path) {
        workbench_.scripts.trust(path);
        addRun({{"method", "python"}, {"script", path}, {"step", "tune"}});
    });
}

void MethodsSection::addCurves() {
    askForFile(this, tr("Curves from another program"), {tr("All files (*)")}, [this](const QString& path) {
        auto* dialog = new CurveDialog(path, this);
        dialog->setAttribute(Qt::WA_DeleteOnClose);
        connect(dialog, &CurveDialog::matched, this, &MethodsSection::addRun);
        dialog->open();
    });
}

void MethodsSection::editSelected(const QString& description, Experiment (*change)(Experiment, std::size_t),
                                  int selectionShift) {
    const int run = workbench_.focus.selectedRun();
    workbench_.document.edit(description, change(workbench_.experiment(), static_cast<std::size_t>(run)));
    workbench_.focus.selectRun(
        std::min(run + selectionShift, static_cast<int>(workbench_.experiment().runs.size()) - 1));
}

void MethodsSection::refresh() {
    const Experiment& experiment = workbench_.experiment();
    const int count = static_cast<int>(experiment.runs.size());
    const int run = workbench_.focus.selectedRun();
    if (run >= count) {
        workbench_.focus.selectRun(-1);
        return;
    }
    list_->setVisible(count > 0);
    list_->setFixedHeight(std::min(count, 8) * list_->sizeHintForRow(0) + 2 * list_->frameWidth());
    list_->setCurrentIndex(list_->model()->index(run, 0));
    for (QAction* action : commands_.mid(2)) {
        action->setEnabled(run >= 0);
    }
    const Place place{"run", run};
    idea_->setText(run >= 0 ? methodHelp(experiment.tableAt(place)) : QString());
    idea_->setVisible(run >= 0);
    const std::pair wanted(run, run >= 0 ? experiment.tableAt(place)["method"].toPlainText() : "");
    if (std::exchange(formFor_, wanted) != wanted) {
        if (form_ != nullptr) {
            std::exchange(form_, nullptr)->dismiss();
        }
        if (run >= 0) {
            form_ = new SettingsForm(workbench_);
            form_->setObjectName("method form");
            form_->addAll(place, parametersAt(experiment, place), {"method", "hidden"});
            body()->addWidget(form_);
            setFolded(false);
        }
    }
    showHints();
}

void MethodsSection::showHints() {
    const int run = workbench_.focus.selectedRun();
    const std::vector<CaseResults>& cases = workbench_.results().cases;
    // The desktop might run a stranger's file in place of showing it.
    const bool isListed = run >= 0 && run < std::ssize(workbench_.experiment().runs);
    editScript_->setVisible(
        isListed &&
        workbench_.scripts.trusts(workbench_.experiment().valueAt({"run", run, "script"}).toPlainText()));
    QStringList notes;
    QString hint;
    double step = notANumber;
    for (const Curve& curve : cases.empty() ? std::span<const Curve>() : std::span(cases[0].curves)) {
        if (static_cast<int>(curve.spec.run) != run || !curve.result || curve.spec.member > 0) {
            continue;
        }
        std::ranges::transform(curve.result->warnings, std::back_inserter(notes),
                               [](const std::string& warning) { return qt("⚠ " + warning); });
        step = curve.result->step;
        if (!curve.member().step) {
            hint = std::isnan(step)
                       ? QStringLiteral(u"…")
                       : qt("= " + formatRounded(step) + (curve.spec.members > 1 ? " for the first" : ""));
        }
    }
    for (const SettingError& fault : workbench_.runs.faults()) {
        if (fault.place() == Place{"run", run, "method"} ||
            (fault.place().index == run && fault.place().key.starts_with("columns."))) {
            notes << qt("⚠ " + fault.reason());
        }
    }
    if (run < 0) {
        notes << (workbench_.experiment().runs.empty() ? tr("No methods yet. Press Add to choose some.")
                                                       : tr("Select a method to learn about it or edit it."));
    }
    note_->setText(inWindowWords(notes.join('\n')));
    note_->setVisible(!notes.empty());
    if (form_ != nullptr) {
        // The line stays when it is empty, so that the slider does not jump from under the mouse.
        form_->setHint("step", hint.isEmpty() ? " " : hint, step);
    }
}

bool MethodsSection::eventFilter(QObject* watched, QEvent* event) {
    if (event->type() == QEvent::Leave) {
        workbench_.focus.setHighlight({});
    }
    return Section::eventFilter(watched, event);
}

} // namespace crescendo::ui
