#include "ui/plots/schedule_pen.h"

#include "ui/common/commands.h"
#include "ui/common/theme.h"

namespace crescendo::ui {
namespace {

constexpr double handleRadius = 5;

} // namespace

const Settings* SchedulePen::editableRun(int run) const {
    const Panel& panel = view_.panel();
    const bool showsBatches = panel.yQuantity == Quantity::Batch && panel.xQuantity == Quantity::Passes;
    if (!showsBatches || run < 0 || run >= std::ssize(workbench_.plan().runs)) {
        return nullptr;
    }
    const auto index = static_cast<std::size_t>(run);
    const Settings& settings = workbench_.experiment().runs[index];
    return takesSchedule(settings) && !workbench_.plan().runs[index].hidden ? &settings : nullptr;
}

void SchedulePen::setDrawing(bool on) {
    isDrawing_ = on;
    Focus& focus = workbench_.focus;
    for (int run = 0; on && run < std::ssize(workbench_.plan().runs); ++run) {
        if (editableRun(focus.selectedRun()) == nullptr && editableRun(run) != nullptr) {
            focus.selectRun(run);
        }
    }
}

std::vector<SchedulePoint> SchedulePen::handles() const {
    const Settings* run = editableRun(workbench_.focus.selectedRun());
    return run != nullptr ? pointsByPassesOf(*run) : std::vector<SchedulePoint>();
}

std::optional<std::size_t> SchedulePen::handleAt(const QPointF& pixel) const {
    const std::vector<SchedulePoint> points = handles();
    for (std::size_t i = 0; !isDrawing_ && i < points.size(); ++i) {
        if (QLineF(view_.toPixel({points[i].passes, points[i].rows}), pixel).length() < 2 * handleRadius) {
            return i;
        }
    }
    return std::nullopt;
}

bool SchedulePen::wants(const QPointF& pixel) const {
    return isDrawing_ || handleAt(pixel);
}

SchedulePoint SchedulePen::pointAt(const QPointF& pixel) const {
    const QRectF area = view_.area();
    const QPointF place = view_.fromPixel(
        {std::clamp(pixel.x(), area.left(), area.right()), std::clamp(pixel.y(), area.top(), area.bottom())});
    double mostRows = 1;
    for (const CaseResults& one : workbench_.results().cases) {
        mostRows = std::max(mostRows, real(one.definition.rows));
    }
    return {std::max(place.x(), 0.0), std::clamp(place.y(), 1.0, mostRows)};
}

void SchedulePen::press(const QPointF& pixel) {
    dragged_ = handleAt(pixel);
    inHand_ = dragged_ ? handles() : std::vector{pointAt(pixel)};
}

void SchedulePen::move(const QPointF& pixel) {
    SchedulePoint point = pointAt(pixel);
    if (!dragged_) {
        inHand_.push_back(point);
        return;
    }
    // A handle stays between its neighbours.
    const std::size_t i = *dragged_;
    if (i > 0) {
        point.passes = std::max(point.passes, inHand_[i - 1].passes);
    }
    if (i + 1 < inHand_.size()) {
        point.passes = std::min(point.passes, inHand_[i + 1].passes);
    }
    inHand_[i] = point;
}

bool SchedulePen::release() {
    const std::vector<SchedulePoint> points = std::exchange(inHand_, {});
    const bool movedHandle = std::exchange(dragged_, std::nullopt).has_value();
    const int selected = workbench_.focus.selectedRun();
    const Settings* run = editableRun(selected);
    const bool isStroke = !movedHandle && points.size() > 1;
    if (run == nullptr || !(isStroke || (movedHandle && !handles().empty()))) {
        return false;
    }
    Experiment next = workbench_.experiment();
    next.tableAt({"run", selected}) =
        isStroke ? withScheduleDrawn(*run, points) : withPointsMoved(*run, points);
    workbench_.document.tryEdit(tr("Draw a schedule"), next);
    return isStroke;
}

void SchedulePen::paint(QPainter& painter, const PaintStyle& style) const {
    const int run = workbench_.focus.selectedRun();
    QPolygonF pixels;
    for (const SchedulePoint& point : isInUse() ? inHand_ : handles()) {
        pixels << view_.toPixel({point.passes, point.rows});
    }
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(QPen(style.ink, 1.5, Qt::DashLine));
    if (isInUse()) {
        painter.drawPolyline(pixels);
    } else if (isDrawing_) {
        QString hint = tr("Select a growing method, such as EGR.");
        if (editableRun(run) != nullptr) {
            hint = tr("Drag across the plot to draw new sizes for “%1”.")
                       .arg(qt(workbench_.plan().runs[static_cast<std::size_t>(run)].name));
        }
        constexpr int flags = static_cast<int>(Qt::AlignCenter) | Qt::TextWordWrap;
        painter.setFont(style.smallFont);
        const QRectF box = painter.boundingRect(view_.area().adjusted(20, 0, -20, 0), flags, hint);
        painter.fillRect(box.adjusted(-4, -2, 4, 2), style.paper);
        painter.drawText(box, flags, hint);
    }
    painter.setPen(QPen(style.ink, 1.5));
    painter.setBrush(style.paper);
    for (const QPointF& pixel : pixels) {
        if (!isDrawing_ && view_.area().adjusted(-1, -1, 1, 1).contains(pixel)) {
            painter.drawEllipse(pixel, handleRadius, handleRadius);
        }
    }
}

} // namespace crescendo::ui
