#include "core/schedules/schedule.h"

namespace crescendo {
namespace {

class PointsSchedule final : public Schedule {
public:
    explicit PointsSchedule(const ScheduleSetup& setup) : Schedule(setup.rows) {
        for (const Value& point : setup.options.value("points").list()) {
            points_.push_back({point.list()[0].number(), point.list()[1].number()});
        }
    }

private:
    struct Point {
        double k;
        double size;
    };

    double exactSize(std::size_t k, std::size_t /*taken*/) override {
        const auto after = std::ranges::upper_bound(points_, real(k), {}, &Point::k);
        if (after == points_.begin() || after == points_.end()) {
            holdUntil(after == points_.end() ? infinity : after->k);
            return after == points_.end() ? points_.back().size : after->size;
        }
        const Point& before = *std::prev(after);
        return before.size *
               std::pow(after->size / before.size, (real(k) - before.k) / (after->k - before.k));
    }
    std::vector<Point> points_;
};

} // namespace

ScheduleKind pointsSchedule() {
    return {
        .name = "points",
        .formula = "geometric interpolation",
        .summary = "Passes through given sizes, and is level before and after them.",
        .parameters = {{.key = "points",
                        .title = "Points",
                        .kind = Kind::Points,
                        .range = Range::atLeast(1),
                        .help = "Pairs [k, size].",
                        .required = true}},
        .example = {{"points", Value::List{Value::List{0, 1}, Value::List{500, 10}, Value::List{1000, 300}}}},
        .make = makeScheduleOf<PointsSchedule>};
}

} // namespace crescendo
