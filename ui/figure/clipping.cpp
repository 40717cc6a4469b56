#include "ui/figure/clipping.h"

#include <QLineF>

namespace crescendo::ui {
namespace {

QPointF toUnit(const Panel& panel, const QPointF& point) {
    return {panel.x.toUnit(point.x()), panel.y.toUnit(point.y())};
}

bool isInside(const QPointF& point) {
    constexpr double slack = 1e-9;
    return point.x() >= -slack && point.x() <= 1 + slack && point.y() >= -slack && point.y() <= 1 + slack;
}

/// Which points of a crowded column are kept. An area is filled up to its outer edge anyway, and far quicker
/// without the inner one.
enum class Extremes : std::uint8_t { Both, Lowest, Highest };

QPolygonF thinned(const Panel& panel, const QPolygonF& points, int columns,
                  Extremes extremes = Extremes::Both) {
    QPolygonF units;
    units.reserve(points.size());
    for (const QPointF& point : points) {
        // The start, at no work, has no place on a logarithmic axis of work.
        if (!panel.x.logarithmic || point.x() > 0) {
            units << toUnit(panel, point);
        }
    }
    if (units.size() <= 2 * qsizetype{columns} || !panel.xQuantity) {
        return units;
    }
    const auto columnOf = [&](const QPointF& point) {
        return std::floor(std::clamp(point.x(), -1.0, 2.0) * columns);
    };
    QPolygonF kept{units.front()};
    for (auto first = units.cbegin(); first != units.cend();) {
        const auto end = std::find_if(
            first, units.cend(), [&](const QPointF& point) { return columnOf(point) != columnOf(*first); });
        const auto [lowest, highest] =
            std::minmax_element(first, end, [](const QPointF& a, const QPointF& b) { return a.y() < b.y(); });
        if (extremes == Extremes::Both) {
            kept << *std::min(lowest, highest) << *std::max(lowest, highest);
        } else {
            kept << *(extremes == Extremes::Lowest ? lowest : highest);
        }
        first = end;
    }
    return kept << units.back();
}

/// Liang and Barsky's clipping of a segment.
std::optional<QLineF> clipped(const QPointF& from, const QPointF& to) {
    double enter = 0;
    double leave = 1;
    for (const auto& [start, change] :
         {std::pair(from.x(), to.x() - from.x()), std::pair(from.y(), to.y() - from.y())}) {
        if (change != 0) {
            enter = std::max(enter, std::min(-start / change, (1 - start) / change));
            leave = std::min(leave, std::max(-start / change, (1 - start) / change));
        } else if (start < 0 || start > 1) {
            return std::nullopt;
        }
    }
    return enter < leave ? std::optional(QLineF(from + enter * (to - from), from + leave * (to - from)))
                         : std::nullopt;
}

/// One round of Sutherland and Hodgman's: keeps the part where depth(point) ≥ 0.
template <class Depth>
QPolygonF cut(const QPolygonF& polygon, const Depth& depth) {
    QPolygonF result;
    for (qsizetype i = 0; i < polygon.size(); ++i) {
        const QPointF& from = polygon[i];
        const QPointF& to = polygon[(i + 1) % polygon.size()];
        if (depth(from) >= 0) {
            result << from;
        }
        if ((depth(from) < 0) != (depth(to) < 0)) {
            result << from + depth(from) / (depth(from) - depth(to)) * (to - from);
        }
    }
    return result;
}

} // namespace

std::vector<QPolygonF> visibleParts(const Panel& panel, const QPolygonF& points, int columns) {
    const QPolygonF units = thinned(panel, points, columns);
    std::vector<QPolygonF> parts;
    bool continues = false;
    for (qsizetype i = 1; i < units.size(); ++i) {
        const bool whole = isInside(units[i - 1]) && isInside(units[i]);
        const std::optional<QLineF> segment =
            whole ? QLineF(units[i - 1], units[i]) : clipped(units[i - 1], units[i]);
        if (segment && !continues) {
            parts.push_back(QPolygonF{segment->p1()});
        }
        if (segment) {
            parts.back() << segment->p2();
        }
        continues = segment && isInside(units[i]);
    }
    return parts;
}

QPolygonF visibleArea(const Panel& panel, const Ribbon& ribbon, int columns) {
    QPolygonF area = thinned(panel, ribbon.lower, columns, Extremes::Lowest);
    std::reverse(area.begin(), area.end());
    area += thinned(panel, ribbon.upper, columns, Extremes::Highest);
    if (!std::ranges::all_of(area, isInside)) {
        area = cut(cut(area, [](const QPointF& p) { return p.x(); }),
                   [](const QPointF& p) { return 1 - p.x(); });
        area = cut(cut(area, [](const QPointF& p) { return p.y(); }),
                   [](const QPointF& p) { return 1 - p.y(); });
    }
    return area;
}

QPolygonF visiblePoints(const Panel& panel, const QPolygonF& points) {
    QPolygonF visible;
    for (const QPointF& point : points) {
        if (const QPointF unit = toUnit(panel, point); isInside(unit)) {
            visible << unit;
        }
    }
    return visible;
}

QRectF visibleRect(const Panel& panel, const QRectF& area) {
    return QRectF(toUnit(panel, area.topLeft()), toUnit(panel, area.bottomRight())).intersected({0, 0, 1, 1});
}

std::vector<Patch> visibleBackdrop(const Panel& panel) {
    std::vector<Patch> backdrop;
    for (const Rule& rule : panel.rules) {
        if (rule.shadeBelow.isValid()) {
            backdrop.push_back(
                {QRectF(0, 0, 1, std::clamp(panel.y.toUnit(rule.position), 0.0, 1.0)), rule.shadeBelow});
        }
    }
    for (const Patch& patch : panel.patches) {
        backdrop.push_back({visibleRect(panel, patch.area), patch.color});
    }
    std::erase_if(backdrop, [](const Patch& patch) { return patch.area.isEmpty(); });
    return backdrop;
}

QPolygonF markerPlaces(const std::vector<QPolygonF>& parts, int phase) {
    constexpr double spacing = 0.2;
    QPolygonF places;
    double next = spacing * (0.2 + 0.8 * std::fmod(0.618 * phase, 1.0));
    for (const QPolygonF& part : parts) {
        for (qsizetype i = 1; i < part.size(); ++i) {
            // Noise must not count as distance, so height counts for little.
            const QPointF step = part[i] - part[i - 1];
            const double length = std::max(std::abs(step.x()), 0.1 * std::abs(step.y()));
            while (next < length) {
                // The riser of a staircase passes through values that the curve never has.
                places << (step.x() == 0 ? part[i] : part[i - 1] + next / length * step);
                next += spacing;
            }
            next -= length;
        }
    }
    return places;
}

} // namespace crescendo::ui
