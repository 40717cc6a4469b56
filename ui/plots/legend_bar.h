#pragma once

#include "ui/model/live_figure.h"

#include <QWidget>

namespace crescendo::ui {

/// The legend of what the list of methods does not tell, such as the members of a sweep. Pointing at an entry
/// highlights its run, and a click selects it.
class LegendBar : public QWidget {
    Q_OBJECT

public:
    LegendBar(Focus& focus, const LiveFigure& figure, QWidget* parent = nullptr);

    /// Where the entries that fit are drawn.
    const std::vector<QRectF>& boxes() const { return boxes_; }

protected:
    void paintEvent(QPaintEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void leaveEvent(QEvent* event) override;

private:
    void layOutEntries();
    CurveId curveAt(const QPointF& position) const;

    Focus& focus_;
    std::vector<LegendEntry> entries_;
    std::vector<QRectF> boxes_;
};

} // namespace crescendo::ui
