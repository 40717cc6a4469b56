#include "ui/plots/legend_bar.h"

#include "ui/common/wording.h"
#include "ui/figure/panel_painter.h"

#include <QMouseEvent>

namespace crescendo::ui {
namespace {

constexpr int mostRows = 3;
constexpr double swatchWidth = 24;
constexpr double padding = 6;

} // namespace

LegendBar::LegendBar(Focus& focus, const LiveFigure& figure, QWidget* parent)
    : QWidget(parent), focus_(focus) {
    setMouseTracking(true);
    setAccessibleName(tr("Legend"));
    connect(&focus, &Focus::highlightChanged, this, qOverload<>(&QWidget::update));
    connect(&figure, &LiveFigure::changed, this, [this, &figure] {
        if (entries_ != figure.figure().legend) {
            entries_ = figure.figure().legend;
            layOutEntries();
        }
    });
    layOutEntries();
}

void LegendBar::layOutEntries() {
    const QFontMetricsF metrics(font());
    const double line = metrics.height() + 5;
    const double roomForRest = metrics.horizontalAdvance(tr("and %1 more").arg(9999));
    boxes_.clear();
    QPointF next;
    int row = 0;
    for (const LegendEntry& entry : entries_) {
        const double wanted =
            std::min(metrics.horizontalAdvance(entry.label) + swatchWidth + 3 * padding + 2, 0.6 * width());
        if (next.x() + wanted > width() - (row == mostRows - 1 ? roomForRest : 0)) {
            if (row == mostRows - 1) {
                break;
            }
            next = {0, ++row * line};
        }
        boxes_.emplace_back(next, QSizeF(wanted, line));
        next.rx() += wanted;
    }
    setFixedHeight(entries_.empty() ? 0 : static_cast<int>(std::ceil((row + 1) * line)));
    update();
}

void LegendBar::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    const QColor ink = palette().color(QPalette::WindowText);
    for (std::size_t i = 0; i < boxes_.size(); ++i) {
        const LegendEntry& entry = entries_[i];
        if (focus_.highlight().includes(entry.curve) || entry.curve.includes(focus_.highlight())) {
            painter.fillRect(boxes_[i], palette().mid());
        }
        const QRectF inner = boxes_[i].adjusted(padding, 0, -padding, 0);
        paintSwatch(painter, {inner.topLeft(), QSizeF(swatchWidth, inner.height())}, entry,
                    {.lineWidth = 2, .ink = ink});
        const QRectF text = inner.adjusted(swatchWidth + padding, 0, 0, 0);
        painter.setPen(ink);
        painter.drawText(text, Qt::AlignVCenter | Qt::TextSingleLine,
                         QFontMetricsF(font()).elidedText(entry.label, Qt::ElideMiddle, text.width()));
    }
    if (!boxes_.empty() && boxes_.size() < entries_.size()) {
        const QRectF rest(boxes_.back().topRight(), rect().bottomRight());
        painter.drawText(rest, Qt::AlignVCenter, tr("and %1 more").arg(entries_.size() - boxes_.size()));
    }
}

CurveId LegendBar::curveAt(const QPointF& position) const {
    const auto box =
        std::ranges::find_if(boxes_, [&](const QRectF& candidate) { return candidate.contains(position); });
    return box == boxes_.end() ? CurveId() : entries_[static_cast<std::size_t>(box - boxes_.begin())].curve;
}

void LegendBar::resizeEvent(QResizeEvent* /*event*/) {
    layOutEntries();
}

void LegendBar::mouseMoveEvent(QMouseEvent* event) {
    const CurveId curve = curveAt(event->position());
    const auto entry = std::ranges::find(entries_, curve, &LegendEntry::curve);
    focus_.setHighlight(curve);
    setToolTip(entry == entries_.end() ? QString() : methodHelp(entry->run));
}

void LegendBar::mousePressEvent(QMouseEvent* event) {
    focus_.selectRun(curveAt(event->position()).run);
}

void LegendBar::leaveEvent(QEvent* /*event*/) {
    focus_.setHighlight({});
}

} // namespace crescendo::ui
