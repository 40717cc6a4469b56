#include "ui/panels/methods_section.h"

#include "core/setup/schedule_race.h"
#include "core/support/text.h"
#include "ui/common/commands.h"
#include "ui/common/file_dialogs.h"
#include "ui/common/theme.h"
#include "ui/common/wording.h"
#include "ui/forms/curve_dialog.h"
#include "ui/forms/method_picker.h"
#include "ui/forms/own_method.h"
#include "ui/model/advising.h"

#include <QEvent>
#include <QLabel>
#include <QListView>
#include <QPushButton>
#include <QToolButton>
#include <QVBoxLayout>

namespace crescendo::ui {

MethodsSection::MethodsSection(Workbench& workbench, QWidget* parent)
    : Section(tr("Methods"), parent),
      workbench_(workbench),
      model_(new RunListModel(workbench, this)),
      list_(new QListView),
      idea_(makeNote()),
      note_(makeNote()) {
    list_->setObjectName("runs");
    list_->setAccessibleName(tr("Methods"));
    list_->setModel(model_);
    list_->setItemDelegate(new RunListDelegate(list_));
    list_->setSelectionMode(QAbstractItemView::ExtendedSelection);
    list_->setIconSize({12, 12});
    list_->setMouseTracking(true);
    list_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    list_->setEditTriggers(QAbstractItemView::DoubleClicked | QAbstractItemView::EditKeyPressed);
    list_->setContextMenuPolicy(Qt::ActionsContextMenu);
    list_->viewport()->installEventFilter(this);
    note_->setObjectName("method note");
    body()->addWidget(list_);
    makeCommands();
    idea_->setObjectName("method idea");
    idea_->setTextFormat(Qt::RichText);
    idea_->setTextInteractionFlags(Qt::LinksAccessibleByMouse | Qt::LinksAccessibleByKeyboard);
    connect(idea_, &QLabel::linkActivated, this, [this] {
        showsFormula_ = !showsFormula_;
        showIdea();
    });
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
    connect(list_, &QListView::entered, this,
            [this](const QModelIndex& index) { workbench_.focus.setHighlight({model_->runAt(index)}); });
    connect(list_->selectionModel(), &QItemSelectionModel::selectionChanged, this,
            &MethodsSection::followSelection);
    connect(&workbench.focus, &Focus::selectionChanged, this, &MethodsSection::refresh);
    connect(&workbench.document, &Document::changed, this, &MethodsSection::refresh);
    connect(&workbench.runs, &RunController::resultsChanged, this, &MethodsSection::showHints);
    connect(&workbench.runs, &RunController::stateChanged, this,
            [this] { advise_->setEnabled(!workbench_.runs.isOpening()); });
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
    addSet_ = command(
        {"add set",
         tr("Add a &Set to Compare"),
         {},
         tr("Ctrl+Shift+M"),
         tr("Add the standard tuned methods that are worth comparing")},
        [this] { workbench_.document.edit(tr("Add methods"), withStandardSet(workbench_.experiment())); });
    compareSchedules_ = command({"compare schedules",
                                 tr("&Compare Schedules"),
                                 {},
                                 {},
                                 tr("Race constant, linear and exponential growth of the selected method"),
                                 tr("Compare schedules")},
                                [this] { compareSchedules(); });
    advise_ =
        command({"advise",
                 tr("Advise on the &Batch Size"),
                 {},
                 tr("Ctrl+B"),
                 tr("Measure every batch size on these data, and race the best against a growing batch and a "
                    "decaying step. That race takes the place of these methods, until you undo it"),
                 tr("Which batch size? Should it grow?")},
                [this] { startAdvice(workbench_); });
    onlyThese_ =
        command({"only these",
                 tr("&Only These"),
                 {},
                 tr("Ctrl+H"),
                 tr("Hide all but the selected methods, or show all again. Ctrl and Shift select several")},
                [this] {
                    const RunSet shown = offersToShowAll() ? RunSet() : selectedRuns();
                    workbench_.document.edit(tr("Hide or show methods"),
                                             withOnlyShown(workbench_.experiment(), shown));
                });
    needSelection_ << command({"duplicate", tr("&Duplicate Method"), "copy", tr("Ctrl+D"),
                               tr("Add a copy of the selected methods")},
                              [this] { editSelected(tr("Duplicate a method"), withRunsDuplicated); })
                   << command({"remove", tr("&Remove Method"), "remove", QKeySequence::Delete,
                               tr("Remove the selected methods")},
                              [this] { editSelected(tr("Remove a method"), withRunsRemoved); });
    for (QAction* action : std::as_const(needSelection_)) {
        addButton(action, Qt::ToolButtonIconOnly);
    }
    list_->addActions(commands_);

    auto* row = new QHBoxLayout;
    for (QAction* action : {compareSchedules_, onlyThese_}) {
        auto* button = new QToolButton;
        button->setDefaultAction(action);
        button->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
        row->addWidget(button, action == compareSchedules_ ? 3 : 2);
    }
    body()->addLayout(row);
    auto* adviceButton = new QToolButton;
    adviceButton->setDefaultAction(advise_);
    adviceButton->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    body()->addWidget(adviceButton);
}

RunSet MethodsSection::selectedRuns() const {
    RunSet runs;
    for (const QModelIndex& index : list_->selectionModel()->selectedRows()) {
        runs.insert(static_cast<std::size_t>(model_->runAt(index)));
    }
    return runs;
}

bool MethodsSection::offersToShowAll() const {
    const RunSet selected = selectedRuns();
    const std::vector<RunLook>& runs = workbench_.plan().runs;
    const auto shown = std::ranges::count(runs, false, &RunLook::hidden);
    const bool selectsHidden =
        std::ranges::any_of(selected, [&](std::size_t run) { return run < runs.size() && runs[run].hidden; });
    return shown < std::ssize(runs) && !selectsHidden;
}

void MethodsSection::followSelection() {
    const RunSet selected = selectedRuns();
    const int edited = workbench_.focus.selectedRun();
    if (selected.empty()) {
        workbench_.focus.selectRun(-1);
    } else if (edited < 0 || !selected.contains(static_cast<std::size_t>(edited))) {
        workbench_.focus.selectRun(static_cast<int>(*selected.begin()));
    }
    refresh();
}

const CurveSpec* MethodsSection::curveToCompareOn() const {
    const Plan& plan = workbench_.plan();
    const int selected = workbench_.focus.selectedRun();
    const auto found = std::ranges::find_if(plan.curves, [&](const CurveSpec& curve) {
        const bool isMeant =
            selected >= 0 ? std::cmp_equal(curve.run, selected) : !plan.runs[curve.run].hidden;
        return isMeant && canRaceSchedules(curve.usualCandidate().settings);
    });
    return found != plan.curves.end() ? &*found : nullptr;
}

void MethodsSection::compareSchedules() {
    constexpr double usualPasses = 10;
    const CurveSpec* curve = curveToCompareOn();
    if (curve == nullptr || !workbench_.runs.isCurrent()) {
        return;
    }
    Settings run = curve->usualCandidate().settings;
    run.set("label", workbench_.experiment().runs[curve->run]["label"]);
    const double passes = workbench_.plan().budget.passes;
    const std::vector<Settings> race = scheduleRaceFor(run, workbench_.results().cases[0].definition.rows,
                                                       passes > 0 ? passes : usualPasses);
    workbench_.document.tryEdit(tr("Compare schedules"), withRace(workbench_.experiment(), race));

    const std::size_t count = workbench_.experiment().runs.size();
    workbench_.focus.selectRun(static_cast<int>(count) - 1);
}

void MethodsSection::pickMethod() {
    auto* picker = new MethodPicker(this);
    picker->setAttribute(Qt::WA_DeleteOnClose);
    connect(picker, &MethodPicker::standardSetPicked, addSet_, &QAction::trigger);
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

void MethodsSection::editSelected(const QString& description,
                                  Experiment (*change)(Experiment, const RunSet&)) {
    const RunSet runs = selectedRuns();
    const std::size_t before = workbench_.experiment().runs.size();
    workbench_.document.edit(description, change(workbench_.experiment(), runs));

    // The first copy, or what took the place of the first that was removed.
    const std::size_t after = workbench_.experiment().runs.size();
    const std::size_t next = *runs.begin() + (after > before ? 1 : 0);
    workbench_.focus.selectRun(std::min(static_cast<int>(next), static_cast<int>(after) - 1));
}

void MethodsSection::showIdea() {
    const int run = workbench_.focus.selectedRun();
    idea_->setVisible(run >= 0);
    if (run >= 0) {
        const Settings& settings = workbench_.experiment().tableAt({"run", run});
        idea_->setText(showsFormula_ ? methodHelp(settings) + "<br>" + notationOfMethods() +
                                           tr(" <a href='less'>Less</a>")
                                     : methodIdea(settings) + tr(" <a href='more'>Formula</a>"));
    }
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
    constexpr int mostRows = 15;
    list_->setFixedHeight(std::min(model_->rowCount({}), mostRows) * list_->sizeHintForRow(0) +
                          2 * list_->frameWidth());
    if (run < 0) {
        list_->clearSelection();
    } else if (const QModelIndex index = model_->indexOfRun(run);
               !list_->selectionModel()->isSelected(index)) {
        list_->selectionModel()->setCurrentIndex(index, QItemSelectionModel::ClearAndSelect);
    }
    for (QAction* action : std::as_const(needSelection_)) {
        action->setEnabled(run >= 0);
    }
    compareSchedules_->setEnabled(curveToCompareOn() != nullptr);
    const bool offersAll = offersToShowAll();
    onlyThese_->setEnabled(run >= 0 || offersAll);
    onlyThese_->setText(offersAll ? tr("Sh&ow All") : tr("&Only These"));
    onlyThese_->setIconText(offersAll ? tr("Show all") : tr("Only these"));
    showIdea();

    const Place place{"run", run};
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

/// Under each field other than the step's that says "tune".
void MethodsSection::showTunedValues(const Curve& curve) {
    if (form_ == nullptr || curve.spec.run >= workbench_.experiment().runs.size()) {
        return;
    }
    for (const auto& [key, typed] : workbench_.experiment().runs[curve.spec.run].entries()) {
        const Value& best = curve.member().settings[key];
        if (key != "step") {
            const bool isTuned =
                curve.result->tuning && best.isNumber() && !typed.isNumber() && !typed.isList();
            form_->setHint(key, isTuned ? qt("= " + formatRounded(best.number())) : QString(),
                           isTuned ? best.number() : notANumber);
        }
    }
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
        showTunedValues(curve);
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
        notes << (workbench_.experiment().runs.empty()
                      ? tr("No methods yet. Press Add to choose some.")
                      : tr("Select a method to learn about it or edit it. The bars show its rows in each "
                           "iteration, or its sample, over the budget."));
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
