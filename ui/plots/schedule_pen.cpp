#include "ui/plots/schedule_pen.h"

#include "core/experiment/sweeps.h"
#include "ui/common/commands.h"
#include "ui/common/theme.h"
#include "ui/figure/styles.h"

namespace crescendo::ui {
namespace {

constexpr double handleRadius = 5;

} // namespace

bool SchedulePen::hasSchedule(int run) const {
    const Experiment& experiment = workbench_.experiment();
    return run >= 0 && run < std::ssize(experiment.runs) &&
           findParameter(parametersAt(experiment, {"run", run}), "schedule") != nullptr;
}

void SchedulePen::selectARun() const {
    for (int run = 0;
         !hasSchedule(workbench_.focus.selectedRun()) && run < std::ssize(workbench_.experiment().runs);
         ++run) {
        if (hasSchedule(run)) {
            workbench_.focus.selectRun(run);
        }
    }
}

std::optional<DrawnSchedule> SchedulePen::translator() const {
    const int run = workbench_.focus.selectedRun();
    const auto caseIndex = static_cast<std::size_t>(view_.panel().caseIndex);
    if (!hasSchedule(run) || caseIndex >= workbench_.results().cases.size()) {
        return std::nullopt;
    }
    const std::vector<CurveSpec>& curves = workbench_.plan().curves;
    const CurveSpec& curve = *std::ranges::find(curves, static_cast<std::size_t>(run), &CurveSpec::run);
    return DrawnSchedule(workbench_.results().cases[caseIndex].definition, curve.candidates[0].settings,
                         view_.panel().xQuantity == Quantity::Passes);
}

Polyline SchedulePen::handles() const {
    const std::optional<DrawnSchedule> drawn = translator();
    const Value points =
        drawn ? workbench_.experiment().valueAt({"run", workbench_.focus.selectedRun(), "schedule.points"})
              : Value();
    const bool isOneSchedule = points.isList() && points.list()[0].list()[0].isNumber();
    return isOneSchedule ? drawn->placesOf(points) : Polyline();
}

Point SchedulePen::placeAt(const QPointF& pixel) const {
    const QRectF area = view_.area();
    const QPointF place = view_.fromPixel(
        {std::clamp(pixel.x(), area.left(), area.right()), std::clamp(pixel.y(), area.top(), area.bottom())});
    return {std::max(place.x(), 0.0), place.y()};
}

void SchedulePen::press(const QPointF& pixel) {
    inHand_ = handles();
    const auto hit = std::ranges::find_if(inHand_, [&](const Point& handle) {
        return QLineF(view_.toPixel({handle.x, handle.y}), pixel).length() < 2 * handleRadius;
    });
    dragged_.reset();
    if (hit != inHand_.end()) {
        dragged_ = static_cast<std::size_t>(hit - inHand_.begin());
    } else {
        inHand_ = {placeAt(pixel)};
    }
}

void SchedulePen::move(const QPointF& pixel) {
    if (dragged_) {
        const std::size_t i = *dragged_;
        Point place = placeAt(pixel);
        place.x = std::clamp(place.x, i > 0 ? inHand_[i - 1].x : 0,
                             i + 1 < inHand_.size() ? inHand_[i + 1].x : infinity);
        inHand_[i] = place;
    } else if (!inHand_.empty()) {
        inHand_.push_back(placeAt(pixel));
    }
}

void SchedulePen::release() {
    const Polyline stroke = std::exchange(inHand_, {});
    const Polyline places = std::exchange(dragged_, std::nullopt) ? stroke : simplifiedStroke(stroke);
    if (const std::optional<DrawnSchedule> drawn = translator(); drawn && stroke.size() > 1) {
        Experiment next = workbench_.experiment();
        Settings& run = next.tableAt({"run", workbench_.focus.selectedRun()});
        run.set("schedule", Settings{{"kind", "points"}, {"points", drawn->pointsAt(places)}});
        run.remove("start"); // The schedule gives the first size itself.
        workbench_.document.tryEdit(tr("Draw a schedule"), next);
    }
}

void SchedulePen::paint(QPainter& painter, const PaintStyle& style) const {
    const int run = workbench_.focus.selectedRun();
    QPolygonF pixels;
    for (const Point& place : inHand_.empty() ? handles() : inHand_) {
        pixels << view_.toPixel({place.x, place.y});
    }
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setFont(style.smallFont);
    painter.setPen(style.ink);
    if (pixels.empty()) {
        painter.drawText(view_.area().adjusted(20, 0, -20, 0), Qt::AlignCenter | Qt::TextWordWrap,
                         hasSchedule(run) ? tr("Drag across the plot to draw the selected method's sizes.")
                                          : tr("Select a method that has a schedule, such as EGR."));
        return;
    }
    painter.setPen(QPen(style.ink, 1.5, Qt::DashLine));
    painter.drawPolyline(inHand_.empty() ? QPolygonF() : pixels);
    painter.setPen(QPen(style.ink, 1.5));
    painter.setBrush(hasSchedule(run) ? runColor(workbench_.plan().runs[static_cast<std::size_t>(run)].color,
                                                 static_cast<std::size_t>(run))
                                      : style.paper);
    for (const QPointF& pixel : inHand_.empty() || dragged_ ? pixels : QPolygonF()) {
        painter.drawEllipse(pixel, handleRadius, handleRadius);
    }
}

} // namespace crescendo::ui
