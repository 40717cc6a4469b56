#pragma once

#include "ui/figure/panel_painter.h"

#include <qcustomplot.h>

namespace crescendo::ui {

/// Shows one panel of a figure. QCustomPlot draws the axes and buffers the layers; the contents are painted
/// as they are in exports.
class PanelView : public QCustomPlot {
    Q_OBJECT

public:
    explicit PanelView(QWidget* parent = nullptr);

    const Panel& panel() const { return panel_; }

    /// While `moving`, a panel that is slow to paint finely is painted quickly instead.
    void setPanel(Panel panel, bool moving);

    /// Repaints finely if the last painting was a quick one, and tells whether it did.
    bool refine();

    QRectF area() const;
    QPointF toPixel(const QPointF& point) const;
    QPointF fromPixel(const QPointF& pixel) const;

    QSize minimumSizeHint() const override;
    QSize sizeHint() const override { return minimumSizeHint(); }

protected:
    PaintStyle paintStyle() const;

    /// Paints on a layer of its own, which redrawOverlay() renews without touching the curves.
    virtual void paintOverlay(QPainter& /*painter*/) {}
    void redrawOverlay();

    void changeEvent(QEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;

private:
    void applyPalette();
    void showAxes(bool shown);
    void showTitles();
    void paintContents(QPainter& painter);

    Panel panel_;
    bool quick_ = false;
    double fineSeconds_ = 0; ///< What the last fine painting took.
};

} // namespace crescendo::ui
