#pragma once

#include "ui/common/section.h"
#include "ui/model/workbench.h"

class QListWidget;

namespace crescendo::ui {

/// The data sets or sizes that the experiment spans.
class CasesSection : public Section {
    Q_OBJECT

public:
    explicit CasesSection(Workbench& workbench, QWidget* parent = nullptr);

private:
    void askForSize();
    void showCases();

    Workbench& workbench_;
    QListWidget* list_;
    QAction* remove_;
};

} // namespace crescendo::ui
