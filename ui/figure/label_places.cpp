#include "ui/figure/label_places.h"

#include "ui/figure/clipping.h"

#include <algorithm>

namespace crescendo::ui {
namespace {

constexpr int placesAlong = 12;
constexpr double clearance = 0.01;
constexpr double costOfLabel = 1000; ///< Of covering one; a curve costs 1.

bool crosses(const QPointF& from, const QPointF& to, const QRectF& box) {
    // The part of the segment within the box's width, and then its heights there.
    const double left = std::max(std::min(from.x(), to.x()), box.left());
    const double right = std::min(std::max(from.x(), to.x()), box.right());
    if (left > right) {
        return false;
    }
    const auto heightAt = [&](double x) {
        return std::lerp(from.y(), to.y(), (x - from.x()) / (to.x() - from.x()));
    };
    const bool upright = from.x() == to.x();
    const double first = upright ? from.y() : heightAt(left);
    const double second = upright ? to.y() : heightAt(right);
    return std::max(first, second) >= box.top() && std::min(first, second) <= box.bottom();
}

class LabelPlacer {
public:
    explicit LabelPlacer(const Panel& panel) {
        constexpr int columns = 60;
        for (const Line& line : panel.lines) {
            if (line.role >= Line::Role::Sample) {
                std::ranges::move(visibleParts(panel, line.points, columns), std::back_inserter(curves_));
            }
        }
    }

    enum class IfCrowded : std::uint8_t { CoverCurves, LeaveOut };

    void avoid(const QPolygonF& shape) { curves_.push_back(shape); }

    /// `anchors` come in the order of preference. The label may lie in any corner around each.
    void place(PlacedLabel label, QSizeF size, const QPolygonF& anchors) {
        size = size.boundedTo({1 - 2 * clearance, 1 - 2 * clearance});
        std::vector<QRectF> boxes;
        for (const QPointF& anchor : anchors) {
            for (const QPointF& corner : {QPointF(-1, 0), QPointF(0, 0), QPointF(-1, -1), QPointF(0, -1)}) {
                const QPointF gap = (corner * 2 + QPointF(1, 1)) * clearance;
                boxes.emplace_back(
                    anchor + gap + QPointF(corner.x() * size.width(), corner.y() * size.height()), size);
            }
        }
        placeInBestOf(std::move(label), boxes, IfCrowded::CoverCurves);
    }

    void placeInBestOf(PlacedLabel label, const std::vector<QRectF>& boxes, IfCrowded ifCrowded) {
        QRectF best;
        double leastCost = infinity;
        for (QRectF box : boxes) {
            box.moveTo(std::clamp(box.left(), clearance, std::max(clearance, 1 - clearance - box.width())),
                       std::clamp(box.top(), clearance, std::max(clearance, 1 - clearance - box.height())));
            if (const double cost = leastCost > 0 ? costOf(box) : infinity; cost < leastCost) {
                leastCost = cost;
                best = box;
            }
        }
        if (leastCost < (ifCrowded == IfCrowded::CoverCurves ? costOfLabel : 1)) {
            label.box = best;
            label.coversCurve = leastCost > 0;
            placed_.push_back(std::move(label));
        }
    }

    std::vector<PlacedLabel> result() && { return std::move(placed_); }

private:
    double costOf(const QRectF& box) const {
        double cost = costOfLabel * real(std::ranges::count_if(placed_, [&](const PlacedLabel& other) {
                          return other.box.intersects(box);
                      }));
        for (const QPolygonF& curve : curves_) {
            const auto hit = std::ranges::adjacent_find(
                curve, [&](const QPointF& a, const QPointF& b) { return crosses(a, b, box); });
            cost += hit == curve.end() ? 0 : 1;
        }
        return cost;
    }

    std::vector<QPolygonF> curves_;
    std::vector<PlacedLabel> placed_;
};

/// Evenly spread over the whole panel, at one height or one abscissa.
QPolygonF anchorsAcross(Qt::Orientation orientation, double at) {
    QPolygonF anchors;
    for (int place = 0; place <= placesAlong; ++place) {
        const double along = 1 - real(place) / placesAlong;
        anchors << (orientation == Qt::Horizontal ? QPointF(along, at) : QPointF(at, along));
    }
    return anchors;
}

/// Evenly spread over the width of a line, from its end backwards.
QPolygonF anchorsOn(const QPolygonF& line) {
    QPolygonF anchors;
    for (int place = 0; place < placesAlong; ++place) {
        const double x = std::lerp(line.back().x(), line.front().x(), real(place) / placesAlong);
        const auto after = std::ranges::find_if(line, [&](const QPointF& point) { return point.x() >= x; });
        if (after == line.begin() || after == line.end()) {
            anchors << (after == line.end() ? line.back() : *after);
        } else {
            const QPointF& before = *std::prev(after);
            anchors << before + (*after - before) * (x - before.x()) / (after->x() - before.x());
        }
    }
    return anchors;
}

/// Samples end together on the rule of all rows, so each is named where it grows. Full gradients are named at
/// their tops.
QPolygonF partToLabel(const Line& line) {
    if (line.role == Line::Role::Anchor && line.points.size() > 3) {
        return {line.points[1], line.points[line.points.size() - 2]};
    }
    if (line.role != Line::Role::Sample || line.points.empty() ||
        line.points.front().y() == line.points.back().y()) {
        return line.points;
    }
    const auto full = std::ranges::find(line.points, line.points.back().y(), &QPointF::y);
    return line.points.first(1 + (full - line.points.begin()) * 2 / 3);
}

void placePointLabels(const Panel& panel, const std::function<QSizeF(const QString&)>& sizeOf,
                      LabelPlacer& placer) {
    if (panel.pointLabels.empty()) {
        return;
    }
    const auto toUnit = [&](const QPointF& point) {
        return QPointF(panel.x.toUnit(point.x()), panel.y.toUnit(point.y()));
    };
    const QSizeF letter = sizeOf("");
    const QPointF reach(letter.width() / 3, letter.height() / 6); // About a marker's radius.
    for (const Marks& marks : panel.marks) {
        for (const QPointF& point : marks.points) {
            placer.avoid({toUnit(point) - marks.scale * reach, toUnit(point) + marks.scale * reach});
        }
    }
    for (const PointLabel& label : panel.pointLabels) {
        const QPointF at = toUnit(label.point);
        if (!QRectF(0, 0, 1, 1).contains(at)) {
            continue;
        }
        const QSizeF size = sizeOf(label.text);
        const QPointF distance =
            (label.isEssential ? 2.6 : 1.1) * reach + QPointF(size.width(), size.height()) / 2;
        std::vector<QRectF> boxes;
        for (const QPointF& side :
             {QPointF(0, 1), QPointF(1, 1), QPointF(1, 0), QPointF(-1, -1), QPointF(-1, 0), QPointF(0, -1)}) {
            boxes.emplace_back(QPointF(), size);
            boxes.back().moveCenter(at + QPointF(side.x() * distance.x(), side.y() * distance.y()));
        }
        using enum LabelPlacer::IfCrowded;
        placer.placeInBestOf({.text = label.text, .color = label.color}, boxes,
                             label.isEssential ? CoverCurves : LeaveOut);
    }
}

} // namespace

std::vector<PlacedLabel> placeLabels(const Panel& panel,
                                     const std::function<QSizeF(const QString&)>& sizeOf) {
    const bool hasLabels = !panel.rules.empty() || !panel.pointLabels.empty() ||
                           std::ranges::any_of(panel.lines, &Line::labelled);
    if (!hasLabels) {
        return {};
    }
    LabelPlacer placer(panel);
    std::vector<std::pair<QString, QPolygonF>> rules;
    for (const Rule& rule : panel.rules) {
        const bool level = rule.orientation == Qt::Horizontal;
        const double at = (level ? panel.y : panel.x).toUnit(rule.position);
        if (at <= 0 || at >= 1) {
            continue;
        }
        QPolygonF anchors = anchorsAcross(rule.orientation, at);
        placer.avoid(QPolygonF{anchors.front(), anchors.back()});
        // Curves crowd along the edge of a shaded region, whose name is as clear inside it.
        if (rule.shadeBelow.isValid()) {
            anchors << anchorsAcross(rule.orientation, at / 2);
        }
        rules.emplace_back(rule.label, anchors);
    }
    for (const auto& [label, anchors] : rules) {
        if (!label.isEmpty()) {
            placer.place({label}, sizeOf(label), anchors);
        }
    }
    // What is drawn on top is named first.
    for (auto line = panel.lines.rbegin(); line != panel.lines.rend(); ++line) {
        const std::vector<QPolygonF> parts =
            line->labelled ? visibleParts(panel, partToLabel(*line), 200) : std::vector<QPolygonF>();
        if (!parts.empty()) {
            placer.place({.text = line->label, .color = line->stroke.color, .curve = line->curve},
                         sizeOf(line->label), anchorsOn(parts.front()));
        }
    }
    placePointLabels(panel, sizeOf, placer);
    return std::move(placer).result();
}

} // namespace crescendo::ui
