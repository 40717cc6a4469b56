#include "core/schedules/schedule.h"

namespace crescendo {
namespace {

class NormTestSchedule final : public Schedule {
public:
    explicit NormTestSchedule(const ScheduleSetup& setup)
        : Schedule(setup.rows),
          theta_(setup.options.number("theta")),
          needed_(setup.options.number("start")) {}

    bool adaptive() const override { return true; }
    void observe(const BatchSpread& spread) override {
        const double needed = spread.variance / (theta_ * theta_ * spread.squaredNorm);
        needed_ = needed > needed_ ? needed : needed_; // 0/0 keeps the size.
    }

private:
    double exactSize(const Position& /*at*/) override { return needed_; }
    double theta_;
    double needed_;
};

} // namespace

ScheduleKind normTestSchedule() {
    return {
        .name = "norm-test",
        .formula = "keep q while V/q ≤ θ²‖g‖², else ⌈V/(θ²‖g‖²)⌉",
        .summary =
            "Grows the batch when its variance V swamps its gradient g (Byrd, Chin, Nocedal and Wu 2012).",
        .parameters = {{.key = "theta",
                        .title = "θ",
                        .fallback = 0.5,
                        .range = Range::positive(),
                        .help = "The relative error allowed."},
                       {.key = "start",
                        .title = "First size",
                        .fallback = 2,
                        .range = Range::atLeast(2),
                        .help = "q₀."}},
        .growth = {"theta", 0.5, [](double theta, double scale) { return theta * scale; }},
        .make = makeScheduleOf<NormTestSchedule>};
}

} // namespace crescendo
