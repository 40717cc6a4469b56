#include "core/schedules/schedule.h"

namespace crescendo {
namespace {

class RecurrenceSchedule final : public Schedule {
public:
    explicit RecurrenceSchedule(const ScheduleSetup& setup)
        : Schedule(setup.rows),
          start_(setup.options.number("start")),
          factor_(setup.options.number("factor")),
          add_(setup.options.number("add")) {}

private:
    double exactSize(const Position& at) override {
        return at.k == 0 ? start_ : factor_ * real(previous()) + add_;
    }
    double start_;
    double factor_;
    double add_;
};

/// What grows is factor − 1. A factor of 1 has none of that, so a slow growth stands in for it.
double scaledFactor(double factor, double scale) {
    constexpr double slowGrowth = 0.01;
    return 1 + std::max(factor - 1, slowGrowth) * scale;
}

} // namespace

ScheduleKind recurrenceSchedule() {
    return {.name = "recurrence",
            .formula = "qₖ₊₁ = ⌈factor·qₖ + add⌉",
            .summary = "The hybrid method's 1, 3, 5, 7, 9, 11, 14, …; also doubling, and adding one.",
            .parameters = {{.key = "start",
                            .title = "First size",
                            .fallback = 1,
                            .range = Range::atLeast(1),
                            .help = "q₀."},
                           {.key = "factor",
                            .title = "Factor",
                            .fallback = 1.1,
                            .range = Range::atLeast(1),
                            .words = {"tune"},
                            .help = "Multiplies the size."},
                           {.key = "add",
                            .title = "Add",
                            .fallback = 1,
                            .range = Range::atLeast(0),
                            .help = "Is added to the size."}},
            .growth = {"factor", 1.1, scaledFactor},
            .make = makeScheduleOf<RecurrenceSchedule>};
}

} // namespace crescendo
