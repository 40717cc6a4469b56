#pragma once

#include "core/analysis/drawn_schedule.h"
#include "ui/common/panel_view.h"
#include "ui/model/workbench.h"

namespace crescendo::ui {

/// Lets the mouse draw the selected run's schedule on a plot of batch sizes, or drag the points of one that
/// has been drawn. The schedule changes when the button is let go.
class SchedulePen {
public:
    SchedulePen(Workbench& workbench, const PanelView& view) : workbench_(workbench), view_(view) {}

    /// Selects the first run that has a schedule, unless such a run is selected.
    void selectARun() const;
    void press(const QPointF& pixel);
    void move(const QPointF& pixel);
    void release();
    void paint(QPainter& painter, const PaintStyle& style) const;

private:
    bool hasSchedule(int run) const;
    /// Nothing unless the selected run has a schedule and the data are loaded.
    std::optional<DrawnSchedule> translator() const;
    Polyline handles() const;
    Point placeAt(const QPointF& pixel) const;

    Workbench& workbench_;
    const PanelView& view_;
    Polyline inHand_; ///< The stroke so far, or all handles while one is dragged.
    std::optional<std::size_t> dragged_;
};

} // namespace crescendo::ui
