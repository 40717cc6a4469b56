#pragma once

#include "ui/common/panel_view.h"
#include "ui/model/workbench.h"

namespace crescendo::ui {

/// Draws what a run's schedule will do over the budget. The points of a `points` schedule can be dragged;
/// a double click adds one, or removes the one under it.
class SchedulePreview : public PanelView {
    Q_OBJECT

public:
    SchedulePreview(Workbench& workbench, Place schedule, QWidget* parent = nullptr);

protected:
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;

private:
    void refresh();
    std::optional<qsizetype> pointAt(const QPointF& pixel) const;
    QPointF roundedPointAt(const QPointF& pixel) const;
    void store(const QPolygonF& points, bool continuous);

    Workbench& workbench_;
    Place schedule_;
    QPolygonF points_;
    std::optional<qsizetype> dragged_;
    std::string problemShown_;
};

} // namespace crescendo::ui
