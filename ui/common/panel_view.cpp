#include "ui/common/panel_view.h"

#include "core/support/stopwatch.h"
#include "ui/figure/ticks.h"

namespace crescendo::ui {
namespace {

/// Above this, four panels could not be painted finely thirty times a second.
constexpr double affordableSeconds = 0.0035;

class PaintedLayer final : public QCPLayerable {
public:
    PaintedLayer(QCustomPlot* plot, const QString& layer, std::function<void(QPainter&)> paint)
        : QCPLayerable(plot, layer), paint_(std::move(paint)) {}

protected:
    void applyDefaultAntialiasingHint(QCPPainter* /*painter*/) const override {}
    void draw(QCPPainter* painter) override { paint_(*painter); }

private:
    std::function<void(QPainter&)> paint_;
};

/// Gives QCustomPlot the same ticks as exports have. The axis itself always runs from 0 to 1.
class Ticker final : public QCPAxisTicker {
public:
    explicit Ticker(std::function<std::pair<Axis, int>()> source) : source_(std::move(source)) {}

    void generate(const QCPRange& /*range*/, const QLocale& /*locale*/, QChar /*format*/, int /*precision*/,
                  QVector<double>& ticks, QVector<double>* subTicks, QVector<QString>* labels) override {
        const auto [axis, most] = source_();
        QVector<double> minor;
        QVector<QString> texts;
        ticks.clear();
        for (const Tick& tick : ticksFor(axis, most)) {
            (tick.label.isEmpty() ? minor : ticks) << std::clamp(axis.toUnit(tick.value), 0.0, 1.0);
            if (!tick.label.isEmpty()) {
                texts << tick.label;
            }
        }
        if (subTicks != nullptr) {
            *subTicks = minor;
        }
        if (labels != nullptr) {
            *labels = texts;
        }
    }

private:
    std::function<std::pair<Axis, int>()> source_;
};

} // namespace

PanelView::PanelView(QWidget* parent) : QCustomPlot(parent) {
    setFocusPolicy(Qt::NoFocus);
    setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
    setBufferDevicePixelRatio(devicePixelRatioF());
    const int line = fontMetrics().height();
    xAxis->setTicker(QSharedPointer<Ticker>::create([this, line] {
        const bool longLabels = !panel_.x.logarithmic &&
                                (panel_.x.high >= 1e5 || panel_.x.high - panel_.x.low < 0.02 * panel_.x.high);
        return std::pair(panel_.x, (width() - 4 * line) / ((longLabels ? 6 : 4) * line));
    }));
    yAxis->setTicker(QSharedPointer<Ticker>::create(
        [this, line] { return std::pair(panel_.y, 2 * (height() - 3 * line) / (5 * line)); }));
    for (QCPAxis* axis : axisRect()->axes()) {
        axis->setVisible(true);
        axis->setRange(0, 1);
        axis->setNumberFormat("g");
        axis->setTickLength(0, 4);
        axis->setSubTickLength(0, 2);
        axis->setLabelPadding(3);
        axis->setTickLabelPadding(3);
        axis->setPadding(3);
        axis->setLabelFont(font());
        axis->setTickLabelFont(font());
        axis->grid()->setZeroLinePen(Qt::NoPen);
    }
    new PaintedLayer(this, "main", [this](QPainter& painter) { paintContents(painter); });
    new PaintedLayer(this, "overlay", [this](QPainter& painter) { paintOverlay(painter); });
    xAxis2->setPadding(6);
    showAxes(true);
}

void PanelView::applyPalette() {
    const QColor ink = palette().color(QPalette::Text);
    QColor faint = ink;
    faint.setAlpha(22);
    setBackground(palette().base());
    for (QCPAxis* axis : axisRect()->axes()) {
        const QPen pen(palette().color(QPalette::PlaceholderText), 0);
        axis->setBasePen(!panel_.picture.isNull() ? QPen(Qt::NoPen)
                                                  : (axis == xAxis || axis == yAxis ? pen : QPen(faint, 0)));
        axis->setTickPen(pen);
        axis->setSubTickPen(pen);
        axis->setTickLabelColor(ink);
        axis->setLabelColor(ink);
        axis->grid()->setPen(QPen(faint, 0));
    }
}

void PanelView::showAxes(bool shown) {
    const int line = fontMetrics().height();
    for (QCPAxis* axis : axisRect()->axes()) {
        axis->setTicks(shown && (axis == xAxis || axis == yAxis));
        axis->setTickLabels(shown && (axis == xAxis || axis == yAxis));
    }
    axisRect()->setMinimumMargins(shown ? QMargins((panel_.isSmall ? 3 : 8) * line / 2, line / 2, line, 0)
                                        : QMargins(0, 0, 0, line + 9));
    applyPalette();
    updateGeometry();
}

QSize PanelView::minimumSizeHint() const {
    if (!panel_.picture.isNull()) {
        return QSize(panel_.colorBar.colors.empty() ? 7 : 11, 8) * fontMetrics().height();
    }
    return (panel_.isSmall ? QSize(11, 9) : QSize(14, 10)) * fontMetrics().height();
}

void PanelView::showTitles() {
    const auto fitted = [this](const QString& text, int room) {
        return fontMetrics().elidedText(text.simplified(), Qt::ElideRight, room);
    };
    const int line = fontMetrics().height();
    xAxis->setLabel(fitted(panel_.x.title, width() - (panel_.picture.isNull() ? 5 * line : 4)));
    // A title that is too long for a low panel takes two lines.
    const QString title = panel_.y.title.simplified();
    const qsizetype space = title.indexOf(' ', title.size() / 2 - 2);
    const int room = height() - 3 * line;
    const bool breaks = space > 0 && fontMetrics().horizontalAdvance(title) > room;
    yAxis->setLabel(breaks ? fitted(title.left(space), room) + '\n' + fitted(title.mid(space), room)
                           : fitted(title, room));
    xAxis2->setLabel(fitted(panel_.caption, width() - (panel_.picture.isNull() ? 5 * line : 4)));
}

void PanelView::setPanel(Panel panel, bool moving) {
    const Panel before = std::exchange(panel_, std::move(panel));
    if (before.picture.isNull() != panel_.picture.isNull() || before.isSmall != panel_.isSmall) {
        showAxes(panel_.picture.isNull());
    }
    quick_ = moving && fineSeconds_ > affordableSeconds;
    showTitles();
    replot(rpQueuedRefresh);
}

bool PanelView::refine() {
    const bool wasQuick = std::exchange(quick_, false);
    if (wasQuick) {
        replot(rpQueuedRefresh);
    }
    return wasQuick;
}

PaintStyle PanelView::paintStyle() const {
    QFont small = font();
    small.setPointSizeF(0.92 * small.pointSizeF());
    return {1.7, palette().color(QPalette::Text), palette().color(QPalette::Base), small, true, false};
}

void PanelView::paintContents(QPainter& painter) {
    PaintStyle style = paintStyle();
    style.quick = quick_;
    const Stopwatch stopwatch;
    PanelPainter(painter, panel_, area(), style).paintAll();
    fineSeconds_ = quick_ ? fineSeconds_ : stopwatch.seconds();
}

void PanelView::redrawOverlay() {
    layer("overlay")->replot();
}

QRectF PanelView::area() const {
    return QRectF(axisRect()->rect()).translated(0.5, -0.5);
}

QPointF PanelView::toPixel(const QPointF& point) const {
    const QRectF box = area();
    return {box.left() + panel_.x.toUnit(point.x()) * box.width(),
            box.bottom() - panel_.y.toUnit(point.y()) * box.height()};
}

QPointF PanelView::fromPixel(const QPointF& pixel) const {
    const QRectF box = area();
    return {panel_.x.fromUnit((pixel.x() - box.left()) / box.width()),
            panel_.y.fromUnit((box.bottom() - pixel.y()) / box.height())};
}

void PanelView::changeEvent(QEvent* event) {
    if (event->type() == QEvent::PaletteChange) {
        applyPalette();
        replot(rpQueuedReplot);
    }
    QCustomPlot::changeEvent(event);
}

void PanelView::resizeEvent(QResizeEvent* event) {
    setBufferDevicePixelRatio(devicePixelRatioF());
    showTitles();
    QCustomPlot::resizeEvent(event);
}

void PanelView::wheelEvent(QWheelEvent* event) {
    event->ignore();
}

} // namespace crescendo::ui
