#pragma once

#include "ui/common/section.h"
#include "ui/model/workbench.h"

class QLabel;
class QListView;

namespace crescendo::ui {

class RunListModel;
class SettingsForm;

/// The groups of logged runs, over the runs and the look of the one that is selected.
class GroupsSection : public Section {
    Q_OBJECT

public:
    explicit GroupsSection(Workbench& workbench, QWidget* parent = nullptr);

private:
    void refresh();

    Workbench& workbench_;
    RunListModel* model_;
    QListView* list_;
    QLabel* members_;
    SettingsForm* form_ = nullptr;
    int formFor_ = -1;
};

} // namespace crescendo::ui
