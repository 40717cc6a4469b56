#pragma once

#include "ui/model/workbench.h"

#include <QWidget>

namespace crescendo::ui {

/// Chooses between the two questions that a comparison can answer.
class GoalSwitch : public QWidget {
    Q_OBJECT

public:
    explicit GoalSwitch(Workbench& workbench, QWidget* parent = nullptr);

private:
    void addChoice(Goal goal, const char* name, const QString& text, const QString& help);

    Workbench& workbench_;
};

} // namespace crescendo::ui
