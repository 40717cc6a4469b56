#pragma once

#include "ui/common/section.h"
#include "ui/model/workbench.h"

class QComboBox;
class QGridLayout;
class QLabel;

namespace crescendo::ui {

/// Which logs are open, what ranks them, and how they are grouped.
class LogsSection : public Section {
    Q_OBJECT

public:
    explicit LogsSection(Workbench& workbench, QWidget* parent = nullptr);

private:
    QComboBox* addChoice(QGridLayout* grid, const char* key);
    void showLogs();

    Workbench& workbench_;
    QComboBox* metric_ = nullptr;
    QComboBox* better_ = nullptr;
    QComboBox* value_ = nullptr;
    QComboBox* against_ = nullptr;
    QLabel* note_;
};

} // namespace crescendo::ui
