#include "ui/export/page_painter.h"

#include "ui/figure/panel_painter.h"

#include <QFontMetricsF>

namespace crescendo::ui {
namespace {

using Style = Page::Text::Style;

void paintText(QPainter& painter, const Page& page, const Page::Text& text) {
    const QFont font = page.font(text.style);
    painter.save();
    painter.setFont(font);
    painter.setPen(text.style == Style::Small ? QColor(70, 70, 70) : QColor(Qt::black));
    painter.translate(text.box.center());
    painter.rotate(text.upwards ? -90 : 0);
    painter.drawText(QPointF(-text.box.width() / 2, QFontMetricsF(font).ascent() - text.box.height() / 2),
                     text.text);
    painter.restore();
}

void paintTicks(QPainter& painter, const Page& page, const Panel& panel, const Page::Frame& frame,
                Qt::Orientation orientation) {
    const QFontMetricsF metrics(page.font(Style::Plain));
    const bool horizontal = orientation == Qt::Horizontal;
    const QRectF& area = frame.area;
    const QPointF across = horizontal ? QPointF(0, -area.height()) : QPointF(area.width(), 0);
    const QPointF outwards = (horizontal ? QPointF(0, 1) : QPointF(-1, 0)) * 0.28 * page.em();
    for (const Tick& tick : horizontal ? frame.xTicks : frame.yTicks) {
        const QPointF foot =
            area.bottomLeft() + (horizontal ? QPointF(panel.x.toUnit(tick.value) * area.width(), 0)
                                            : QPointF(0, -panel.y.toUnit(tick.value) * area.height()));
        if (!tick.label.isEmpty() && panel.cells.empty() && panel.patches.empty()) {
            painter.setPen(QPen(QColor(228, 228, 228), 0.4 * page.lineWidth()));
            painter.drawLine(foot, foot + across);
        }
        painter.setPen(QPen(Qt::black, 0.5 * page.lineWidth()));
        painter.drawLine(foot, foot + (tick.label.isEmpty() ? 0.5 : 1) * outwards);
        if (!tick.label.isEmpty()) {
            QRectF box(0, 0, metrics.horizontalAdvance(tick.label), metrics.height());
            box.moveCenter(foot + (horizontal ? 1.2 * outwards + QPointF(0, box.height() / 2)
                                              : 1.6 * outwards - QPointF(box.width() / 2, 0)));
            paintText(painter, page, {tick.label, box});
        }
    }
}

} // namespace

void paintPage(QPainter& painter, const Figure& figure, const Page& page) {
    painter.setRenderHint(QPainter::Antialiasing);
    painter.fillRect(QRectF({}, page.size), Qt::white);
    const PaintStyle style{.lineWidth = page.lineWidth(), .smallFont = page.font(Style::Small)};
    for (std::size_t i = 0; i < figure.panels.size(); ++i) {
        const Page::Frame& frame = page.frames[i];
        paintTicks(painter, page, figure.panels[i], frame, Qt::Horizontal);
        paintTicks(painter, page, figure.panels[i], frame, Qt::Vertical);
        PanelPainter(painter, figure.panels[i], frame.area, style).paintAll();
        painter.setPen(QPen(Qt::black, 0.5 * page.lineWidth(), Qt::SolidLine, Qt::SquareCap, Qt::MiterJoin));
        painter.setBrush(Qt::NoBrush);
        painter.drawRect(figure.panels[i].picture.isNull() ? frame.area
                                                           : pictureBox(figure.panels[i], frame.area));
    }
    for (std::size_t i = 0; i < page.swatches.size(); ++i) {
        paintSwatch(painter, page.swatches[i], figure.legend[i], style);
    }
    for (const Page::Text& text : page.texts) {
        paintText(painter, page, text);
    }
}

} // namespace crescendo::ui
