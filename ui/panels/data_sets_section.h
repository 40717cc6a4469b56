#pragma once

#include "ui/common/section.h"
#include "ui/model/workbench.h"

class QListWidget;

namespace crescendo::ui {

class SettingsForm;

/// The data sets, or sizes of one, that the experiment spans, over the form of the one that is selected.
class DataSetsSection : public Section {
    Q_OBJECT

public:
    explicit DataSetsSection(Workbench& workbench, QWidget* parent = nullptr);

signals:
    void filesChosen(const QStringList& paths);

private:
    void askForSize();
    void showForm();
    void showCases();

    Workbench& workbench_;
    QListWidget* list_;
    QAction* remove_;
    SettingsForm* form_ = nullptr;
    std::pair<int, const Parameters*> formFor_{-1, nullptr};
};

} // namespace crescendo::ui
