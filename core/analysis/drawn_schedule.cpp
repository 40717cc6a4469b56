#include "core/analysis/drawn_schedule.h"

#include "core/analysis/forecast.h"

#include <algorithm>
#include <utility>

namespace crescendo {

DrawnSchedule::DrawnSchedule(const Problem::Definition& problem, Settings run, bool byPasses)
    : rows_(real(problem.rows)), byPasses_(byPasses) {
    // What the method makes of a size is read off its forecasts for two constant ones.
    const auto workOf = [&](int size) {
        run.set("schedule", Settings{{"kind", "constant"}, {"size", size}});
        const Forecast forecast = forecastSchedule(problem, run, {.iterations = 3});
        shownPerRow_ = forecast.lines.size() > 1 ? 2 : 1;
        return forecast.passes.size() > 2 ? (forecast.passes[2] - forecast.passes[1]) * rows_ : real(size);
    };
    const double single = workOf(1);
    workPerRow_ = workOf(2) - single;
    fixedWork_ = std::max(single - workPerRow_, 0.0);
}

double DrawnSchedule::widthPerIteration(double fromSize, double toSize) const {
    const double meanSize = fromSize == toSize ? fromSize : (toSize - fromSize) / std::log(toSize / fromSize);
    return byPasses_ ? std::max(fixedWork_ + workPerRow_ * meanSize, 1.0) / rows_ : 1;
}

Polyline DrawnSchedule::placesOf(const Value& points) const {
    Polyline places;
    double x = 0;
    double lastK = 0;
    for (const Value& point : points.list()) {
        const double k = point.list()[0].number();
        const double size = point.list()[1].number();
        x += (k - std::exchange(lastK, k)) *
             widthPerIteration(places.empty() ? size : places.back().y / shownPerRow_, size);
        places.push_back({x, size * shownPerRow_});
    }
    return places;
}

Value DrawnSchedule::pointsAt(const Polyline& places) const {
    Value::List points;
    double x = 0;
    double k = 0;
    double lastSize = notANumber;
    for (const Point& place : places) {
        const double size = std::clamp(std::round(place.y / shownPerRow_), 1.0, rows_);
        const double width = widthPerIteration(points.empty() ? size : lastSize, size);
        const double iterations = std::max(std::round((place.x - x) / width), points.empty() ? 0.0 : 1.0);
        k += iterations;
        x += iterations * width;
        lastSize = size;
        points.emplace_back(Value::List{k, size});
    }
    return points;
}

Polyline simplifiedStroke(Polyline stroke) {
    constexpr int pieces = 6;
    std::ranges::stable_sort(stroke, {}, &Point::x);
    Polyline places;
    for (int piece = 0; piece <= pieces && !stroke.empty(); ++piece) {
        const double x = std::lerp(stroke.front().x, stroke.back().x, real(piece) / pieces);
        const Point nearest =
            std::ranges::min(stroke, {}, [&](const Point& point) { return std::abs(point.x - x); });
        if (places.empty() || nearest.x > places.back().x) {
            places.push_back(nearest);
        }
    }
    return places;
}

} // namespace crescendo
