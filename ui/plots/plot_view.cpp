#include "ui/plots/plot_view.h"

#include "core/support/text.h"
#include "ui/common/theme.h"
#include "ui/common/wording.h"
#include "ui/model/edits.h"
#include "ui/plots/readout.h"

namespace crescendo::ui {
namespace {

// A temporary in its place draws a false warning from GCC 12 under the sanitizers.
constexpr Focus::Cursor noCursor;

constexpr double reach = 7; // Pixels within which the mouse is on something.

Value rangeOf(const Axis& axis, double from, double to) {
    const double low = axis.fromUnit(from);
    const double high = axis.fromUnit(to);
    const bool resolvable =
        high - low > 1e-12 * std::max(std::abs(low), std::abs(high)) && high - low > 1e-190;
    const bool bounded = high < 1e190 && low > (axis.logarithmic ? 1e-190 : -1e190);
    return resolvable && bounded ? Value(Value::List{low, high}) : Value();
}

double distanceToSegment(const QPointF& point, const QPointF& from, const QPointF& to) {
    const QPointF along = to - from;
    const double squaredLength = QPointF::dotProduct(along, along);
    const double share = squaredLength > 0
                             ? std::clamp(QPointF::dotProduct(point - from, along) / squaredLength, 0.0, 1.0)
                             : 0;
    return QLineF(point, from + share * along).length();
}

} // namespace

PlotView::PlotView(Workbench& workbench, LiveFigure& figure, QWidget* parent)
    : PanelView(parent), workbench_(workbench), figure_(figure), pen_(workbench, *this) {
    setFocusPolicy(Qt::TabFocus);
    setAccessibleDescription(tr("Plus and minus zoom, the arrow keys pan, Shift with an arrow key moves the "
                                "cursor, and Home fits the axes."));
    overlayTimer_.setSingleShot(true);
    connect(&overlayTimer_, &QTimer::timeout, this, &PlotView::redrawOverlay);
    connect(&workbench.focus, &Focus::highlightChanged, this, &PlotView::scheduleOverlay);
    connect(&workbench.focus, &Focus::selectionChanged, this, &PlotView::scheduleOverlay);
    connect(&workbench.focus, &Focus::cursorMoved, this, &PlotView::scheduleOverlay);
}

void PlotView::setDrawing(bool on) {
    pen_.setDrawing(on);
    setCursor(on ? Qt::CrossCursor : Qt::ArrowCursor);
    scheduleOverlay();
}

void PlotView::scheduleOverlay() {
    if (!overlayTimer_.isActive()) {
        overlayTimer_.start(0);
    }
}

void PlotView::paintOverlay(QPainter& painter) {
    const Focus& focus = workbench_.focus;
    PaintStyle style = paintStyle();
    if (std::ranges::any_of(panel().lines,
                            [&](const Line& line) { return focus.highlight().includes(line.curve); })) {
        QColor veil = style.paper;
        veil.setAlpha(175);
        painter.fillRect(area().adjusted(1, 0, 0, -1), veil);
        PaintStyle bolder = style;
        bolder.lineWidth *= 1.35;
        PanelPainter(painter, panel(), area(), bolder).paintOnly(focus.highlight());
    }
    if (const Focus::Cursor& cursor = focus.cursor();
        cursor && cursor->first == panel().xQuantity && panel().message.isEmpty()) {
        paintReadout(painter, panel(), area(), cursor->second, focus.highlight(), style);
    }
    pen_.paint(painter, style);
    if (hasFocus()) {
        painter.setPen(QPen(palette().color(QPalette::Highlight), 2));
        painter.setBrush(Qt::NoBrush);
        painter.drawRect(rect().adjusted(1, 1, -1, -1));
    }
}

CurveId PlotView::curveNear(const QPointF& pixel) const {
    CurveId nearest;
    double least = reach;
    for (const Line& line : panel().lines) {
        QPointF previous;
        for (qsizetype i = 0; line.role == Line::Role::Main && i < line.points.size(); ++i) {
            const QPointF current = toPixel(line.points[i]);
            if (const double distance = distanceToSegment(pixel, i > 0 ? previous : current, current);
                distance <= least) {
                least = distance;
                nearest = line.curve;
            }
            previous = current;
        }
    }
    return nearest;
}

const Offer* PlotView::offerNear(const QPointF& pixel) const {
    const Offer* nearest = nullptr;
    double least = reach;
    for (std::size_t i = 0; i < panel().offers.size(); ++i) {
        const bool inCell = i < panel().cells.size() && panel().cells[i].area.contains(fromPixel(pixel));
        if (const double distance = inCell ? 0 : QLineF(toPixel(panel().offers[i].position), pixel).length();
            distance <= least) {
            least = distance;
            nearest = &panel().offers[i];
        }
    }
    return area().contains(pixel) ? nearest : nullptr;
}

bool PlotView::isOnTarget(const QPointF& pixel) const {
    return area().contains(pixel) && std::ranges::any_of(panel().rules, [&](const Rule& rule) {
               return rule.draggable &&
                      std::abs(toPixel({panel().x.low, rule.position}).y() - pixel.y()) <= 4;
           });
}

void PlotView::hover(const QPointF& pixel) {
    const bool inside = area().contains(pixel);
    const Offer* offer = offerNear(pixel);
    const std::optional<Quantity> quantity = panel().xQuantity;
    workbench_.focus.setHighlight(inside ? curveNear(pixel) : CurveId());
    workbench_.focus.setCursor(inside && quantity ? Focus::Cursor({*quantity, fromPixel(pixel).x()})
                                                  : std::nullopt);
    setCursor(isOnTarget(pixel) ? Qt::SizeVerCursor
                                : (offer != nullptr ? Qt::PointingHandCursor : Qt::ArrowCursor));
    setToolTip(helpAt(pixel));
}

QString PlotView::helpAt(const QPointF& pixel) const {
    if (const Offer* offer = offerNear(pixel)) {
        return plainToolTip(offer->description + tr("\nClick to add it as a run."));
    }
    if (area().contains(pixel)) {
        const std::vector<Settings>& runs = workbench_.experiment().runs;
        const int run = curveNear(pixel).run;
        return run >= 0 && run < std::ssize(runs) ? methodHelp(runs[static_cast<std::size_t>(run)])
                                                  : QString();
    }
    const std::optional<Quantity> axis = pixel.x() < area().left() ? panel().yQuantity : panel().xQuantity;
    return axis && !workbench_.experiment().isOfLogs() ? plainToolTip(qt(infoOf(*axis).help)) : QString();
}

void PlotView::click(const QPointF& pixel) {
    if (const Offer* offer = offerNear(pixel); offer != nullptr && workbench_.runs.isCurrent()) {
        const Settings run =
            runFor(*offer, workbench_.results().cases.at(static_cast<std::size_t>(panel().caseIndex)));
        workbench_.document.edit(tr("Add a method"), withRunAdded(workbench_.experiment(), run));
    } else if (const CurveId curve = curveNear(pixel); curve.isValid()) {
        workbench_.focus.selectRun(curve.run);
    }
}

void PlotView::showPart(const Axis& x, const Axis& y, const QRectF& part) {
    if (panel().picture.isNull()) {
        figure_.zoom(panel(), rangeOf(x, part.left(), part.right()), rangeOf(y, part.top(), part.bottom()));
    }
}

void PlotView::mousePressEvent(QMouseEvent* event) {
    if (event->button() == Qt::LeftButton && pen_.wants(event->position())) {
        pen_.press(event->position());
    } else if (event->button() == Qt::LeftButton) {
        drag_ = Drag{event->position(), panel().x, panel().y, isOnTarget(event->position())};
    }
}

void PlotView::mouseMoveEvent(QMouseEvent* event) {
    if (pen_.isInUse()) {
        pen_.move(event->position());
        scheduleOverlay();
        return;
    }
    if (!drag_ && pen_.wants(event->position())) {
        workbench_.focus.setCursor(noCursor);
        workbench_.focus.setHighlight({});
        setCursor(Qt::CrossCursor);
        return;
    }
    if (!drag_) {
        hover(event->position());
        return;
    }
    const QPointF moved = event->position() - drag_->start;
    drag_->hasMoved = drag_->hasMoved || moved.manhattanLength() > 3;
    if (!drag_->hasMoved) {
        return;
    }
    workbench_.focus.setCursor(noCursor);
    workbench_.focus.setHighlight({});
    if (drag_->movesTarget) {
        const double height = std::clamp(event->position().y(), area().top() + 2, area().bottom() - 2);
        const std::string rounded = formatRounded(fromPixel({0, height}).y(), panel().y.logarithmic ? 2 : 5);
        workbench_.document.set({"compare", -1, "target"}, parseNumber(rounded).value_or(0), true);
    } else {
        showPart(drag_->x, drag_->y, {-moved.x() / area().width(), moved.y() / area().height(), 1, 1});
    }
}

void PlotView::mouseReleaseEvent(QMouseEvent* event) {
    if (pen_.release()) {
        emit drawn();
    }
    scheduleOverlay();
    if (const std::optional<Drag> drag = std::exchange(drag_, std::nullopt); drag && !drag->hasMoved) {
        click(event->position());
    }
}

void PlotView::mouseDoubleClickEvent(QMouseEvent* /*event*/) {
    figure_.resetZoom();
}

void PlotView::wheelEvent(QWheelEvent* event) {
    // Over an axis, only that axis zooms.
    const QRectF box = area();
    const QPointF at((event->position().x() - box.left()) / box.width(),
                     (box.bottom() - event->position().y()) / box.height());
    const double factor = std::pow(0.8, event->angleDelta().y() / 120.0);
    showPart(panel().x, panel().y,
             {at * (1 - factor), QSizeF(at.x() < 0 ? 0 : factor, at.y() < 0 ? 0 : factor)});
    event->accept();
}

void PlotView::keyPressEvent(QKeyEvent* event) {
    const int key = event->key();
    const QPointF arrow((key == Qt::Key_Right ? 1 : 0) - (key == Qt::Key_Left ? 1 : 0),
                        (key == Qt::Key_Up ? 1 : 0) - (key == Qt::Key_Down ? 1 : 0));
    const std::optional<Quantity> quantity = panel().xQuantity;
    if (arrow.x() != 0 && event->modifiers().testFlag(Qt::ShiftModifier) && quantity) {
        const Focus::Cursor cursor = workbench_.focus.cursor();
        const double unit =
            cursor && cursor->first == quantity ? panel().x.toUnit(cursor->second) + 0.02 * arrow.x() : 0.5;
        workbench_.focus.setCursor({{*quantity, panel().x.fromUnit(std::clamp(unit, 0.0, 1.0))}});
    } else if (!arrow.isNull()) {
        showPart(panel().x, panel().y, {0.1 * arrow, QSizeF(std::abs(arrow.x()), std::abs(arrow.y()))});
    } else if (key == Qt::Key_Plus || key == Qt::Key_Equal || key == Qt::Key_Minus) {
        const double factor = key == Qt::Key_Minus ? 1.25 : 0.8;
        showPart(panel().x, panel().y, {(1 - factor) / 2, (1 - factor) / 2, factor, factor});
    } else if (key == Qt::Key_Home) {
        figure_.resetZoom();
    } else {
        PanelView::keyPressEvent(event);
    }
}

void PlotView::leaveEvent(QEvent* /*event*/) {
    workbench_.focus.setHighlight({});
    workbench_.focus.setCursor(noCursor);
}

void PlotView::focusInEvent(QFocusEvent* /*event*/) {
    scheduleOverlay();
}

void PlotView::focusOutEvent(QFocusEvent* /*event*/) {
    workbench_.focus.setCursor(noCursor);
    scheduleOverlay();
}

} // namespace crescendo::ui
