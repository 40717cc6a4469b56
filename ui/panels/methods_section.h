#pragma once

#include "ui/common/section.h"
#include "ui/forms/settings_form.h"
#include "ui/model/edits.h"
#include "ui/panels/run_list_model.h"

class QListView;
class QPushButton;

namespace crescendo::ui {

/// The list of runs, over the form of the one that is selected.
class MethodsSection : public Section {
    Q_OBJECT

public:
    explicit MethodsSection(Workbench& workbench, QWidget* parent = nullptr);

    /// For the Edit menu.
    const QList<QAction*>& commands() const { return commands_; }

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    void makeCommands();
    void pickMethod();
    void addRun(const Settings& run);
    void addOwnMethod();
    void addCurves();
    void editSelected(const QString& description, Experiment (*change)(Experiment, const RunSet&));
    void compareSchedules();
    /// The selected one or, if none is, the first that is shown and can; null if it cannot.
    const CurveSpec* curveToCompareOn() const;
    RunSet selectedRuns() const;
    /// Whether some runs are hidden, and none of those is selected. "Only these" then gives way to "Show
    /// all".
    bool offersToShowAll() const;
    void followSelection();
    void showIdea();
    void refresh();
    void showTunedValues(const Curve& curve);
    void showHints();

    Workbench& workbench_;
    RunListModel* model_;
    QListView* list_;
    QLabel* idea_;
    QLabel* note_;
    QPushButton* editScript_ = nullptr;
    SettingsForm* form_ = nullptr;
    std::pair<int, std::string> formFor_{-1, ""}; ///< The run and its method.
    bool showsFormula_ = false;
    QList<QAction*> commands_;
    QList<QAction*> needSelection_;
    QAction* addSet_ = nullptr;
    QAction* compareSchedules_ = nullptr;
    QAction* advise_ = nullptr;
    QAction* onlyThese_ = nullptr;
};

} // namespace crescendo::ui
