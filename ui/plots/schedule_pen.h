#pragma once

#include "core/setup/schedule_race.h"
#include "ui/common/panel_view.h"
#include "ui/model/workbench.h"

namespace crescendo::ui {

/// On a plot of batch sizes by passes, shows the points of the selected run's schedule as handles, and lets
/// the mouse drag them or draw a new schedule. The schedule changes when the button is let go.
class SchedulePen {
public:
    SchedulePen(Workbench& workbench, const PanelView& view) : workbench_(workbench), view_(view) {}

    /// Whether a press away from the handles begins a stroke. Turning it on selects a run that takes a
    /// schedule.
    void setDrawing(bool on);

    /// Whether a press there would be the pen's.
    bool wants(const QPointF& pixel) const;
    bool isInUse() const { return !inHand_.empty(); }

    void press(const QPointF& pixel);
    void move(const QPointF& pixel);
    /// Tells whether it ended a stroke.
    bool release();

    void paint(QPainter& painter, const PaintStyle& style) const;

private:
    /// Null unless the run is shown, takes a schedule, and this is the plot for that.
    const Settings* editableRun(int run) const;
    std::vector<SchedulePoint> handles() const;
    std::optional<std::size_t> handleAt(const QPointF& pixel) const;
    SchedulePoint pointAt(const QPointF& pixel) const;

    Workbench& workbench_;
    const PanelView& view_;
    bool isDrawing_ = false;
    std::vector<SchedulePoint> inHand_; ///< The stroke so far, or all handles while one is dragged.
    std::optional<std::size_t> dragged_;
};

} // namespace crescendo::ui
