#include "core/schedules/schedule.h"

namespace crescendo {
namespace {

class PointsSchedule final : public Schedule {
public:
    explicit PointsSchedule(const ScheduleSetup& setup)
        : Schedule(setup.rows),
          byPasses_(setup.options.is("by", "passes")),
          isLinear_(setup.options.is("between", "linear")) {
        for (const Value& point : setup.options.value("points").list()) {
            const Point& added =
                points_.emplace_back(Point{point.list()[0].number(), point.list()[1].number()});
            if (!byPasses_ && added.place != std::floor(added.place)) {
                setup.options.refuse("points",
                                     "iterations are whole numbers; for passes, set by = \"passes\"");
            }
        }
    }

    bool goesByPasses() const override { return byPasses_; }

private:
    struct Point {
        double place; ///< An iteration, or passes.
        double size;
    };

    double exactSize(const Position& at) override {
        const double place = byPasses_ ? at.passes : real(at.k);
        const auto after = std::ranges::upper_bound(points_, place, {}, &Point::place);
        if (after == points_.end()) {
            return heldUntil(infinity, points_.back().size);
        }
        if (after == points_.begin()) {
            return heldUntil(after->place, after->size);
        }
        const Point& before = *std::prev(after);
        const double size = sizeBetween(before, *after, place);
        return byPasses_ ? heldUntil(endOfRounding(before, *after, size), size) : size;
    }

    double heldUntil(double place, double size) {
        if (!byPasses_) {
            holdUntil(place);
            return size;
        }
        holdUntilPasses(place);
        return std::round(size);
    }

    double sizeBetween(const Point& before, const Point& after, double place) const {
        const double share = (place - before.place) / (after.place - before.place);
        return isLinear_ ? std::lerp(before.size, after.size, share)
                         : before.size * std::pow(after.size / before.size, share);
    }

    /// A little before the place where the size comes to round to another number. A power for each iteration
    /// would cost more than a step on one row.
    double endOfRounding(const Point& before, const Point& after, double size) const {
        constexpr double nearlyHalf = 0.499;
        if (after.size == before.size) {
            return after.place;
        }
        const double last = std::round(size) + std::copysign(nearlyHalf, after.size - before.size);
        const double share = isLinear_ ? (last - before.size) / (after.size - before.size)
                                       : std::log(last / before.size) / std::log(after.size / before.size);
        return std::lerp(before.place, after.place, std::min(share, 1.0));
    }

    bool byPasses_;
    bool isLinear_;
    std::vector<Point> points_;
};

} // namespace

ScheduleKind pointsSchedule() {
    return {.name = "points",
            .formula = "interpolation between the points",
            .summary = "Passes through given sizes, and is level before and after them.",
            .parameters = {{.key = "points",
                            .title = "Points",
                            .kind = Kind::Points,
                            .range = Range::atLeast(1),
                            .help = "Pairs [iteration, size], or [passes, rows].",
                            .required = true},
                           {.key = "by",
                            .title = "Placed by",
                            .kind = Kind::Choice,
                            .fallback = "iteration",
                            .words = {"iteration", "passes"},
                            .help = "By passes, a size counts all the rows that an iteration uses."},
                           {.key = "between",
                            .title = "Between them",
                            .kind = Kind::Choice,
                            .fallback = "geometric",
                            .words = {"geometric", "linear"},
                            .help = "geometric: by equal factors; linear: by equal numbers of rows."}},
            .example = {{"by", "passes"},
                        {"points", Value::List{Value::List{0, 1}, Value::List{2, 10}, Value::List{5, 300}}}},
            .make = makeScheduleOf<PointsSchedule>};
}

} // namespace crescendo
