#pragma once

#include "ui/common/section.h"
#include "ui/forms/settings_form.h"

class QListView;
class QPushButton;

namespace crescendo::ui {

/// The list of runs, over the form of the one that is selected.
class MethodsSection : public Section {
    Q_OBJECT

public:
    explicit MethodsSection(Workbench& workbench, QWidget* parent = nullptr);

    /// For the Edit menu: add, add a set, duplicate, pin, hide and remove.
    const QList<QAction*>& commands() const { return commands_; }

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    void makeCommands();
    void pickMethod();
    void addRun(const Settings& run);
    void addOwnMethod();
    void addCurves();
    void editSelected(const QString& description, Experiment (*change)(Experiment, std::size_t),
                      int selectionShift);
    void refresh();
    void showHints();

    Workbench& workbench_;
    QListView* list_;
    QLabel* idea_;
    QLabel* note_;
    QPushButton* editScript_ = nullptr;
    SettingsForm* form_ = nullptr;
    std::pair<int, std::string> formFor_{-1, ""}; ///< The run and its method.
    QList<QAction*> commands_;
};

} // namespace crescendo::ui
