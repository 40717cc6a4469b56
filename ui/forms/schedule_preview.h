#pragma once

#include "ui/common/panel_view.h"
#include "ui/model/workbench.h"

namespace crescendo::ui {

/// Draws what a run's schedule will do over the budget.
class SchedulePreview : public PanelView {
    Q_OBJECT

public:
    SchedulePreview(Workbench& workbench, Place schedule, QWidget* parent = nullptr);

private:
    void refresh();

    Workbench& workbench_;
    Place schedule_;

    std::string problemShown_;
};

} // namespace crescendo::ui
