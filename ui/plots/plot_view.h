#pragma once

#include "ui/common/panel_view.h"
#include "ui/model/live_figure.h"
#include "ui/plots/schedule_pen.h"

namespace crescendo::ui {

/// A panel of the live figure that answers to the mouse and the keyboard: zoom, pan, the cursor, the
/// highlight, the target line, and settings offered by a sensitivity plot.
class PlotView : public PanelView {
    Q_OBJECT

public:
    PlotView(Workbench& workbench, LiveFigure& figure, QWidget* parent = nullptr);

    /// Whether the mouse draws a schedule in place of panning.
    void setDrawing(bool on);

signals:
    void drawn();

protected:
    void paintOverlay(QPainter& painter) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    void leaveEvent(QEvent* event) override;
    void focusInEvent(QFocusEvent* event) override;
    void focusOutEvent(QFocusEvent* event) override;

private:
    struct Drag {
        QPointF start;
        Axis x;
        Axis y;
        bool movesTarget = false;
        bool hasMoved = false;
    };

    void hover(const QPointF& pixel);
    QString helpAt(const QPointF& pixel) const;
    CurveId curveNear(const QPointF& pixel) const;
    const Offer* offerNear(const QPointF& pixel) const;
    bool isOnTarget(const QPointF& pixel) const;
    void click(const QPointF& pixel);

    /// Shows a part of the unit square of the given axes. A side of no length leaves that axis alone.
    void showPart(const Axis& x, const Axis& y, const QRectF& part);
    void scheduleOverlay();

    Workbench& workbench_;
    LiveFigure& figure_;
    std::optional<Drag> drag_;
    SchedulePen pen_;
    QTimer overlayTimer_;
};

} // namespace crescendo::ui
