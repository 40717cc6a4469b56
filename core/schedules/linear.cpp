#include "core/schedules/schedule.h"

namespace crescendo {
namespace {

class LinearSchedule final : public Schedule {
public:
    explicit LinearSchedule(const ScheduleSetup& setup)
        : Schedule(setup.rows), rate_(setup.options.number("rate")) {}

    /// ⌈rk⌉, which is the size one iteration earlier.
    std::size_t resampled(const Position& at) override {
        const std::size_t now = size(at);
        return at.k == lastComputed_ ? sizeBefore_ : now;
    }

private:
    double exactSize(const Position& at) override {
        lastComputed_ = at.k;
        sizeBefore_ = previous();
        const double size = rate_ * real(at.k + 1);
        holdUntil(size >= real(rows()) ? infinity : ceiling(size) / rate_ - 2);
        return size;
    }
    double rate_;
    std::size_t lastComputed_ = 0;
    std::size_t sizeBefore_ = 0;
};

} // namespace

ScheduleKind linearSchedule() {
    return {.name = "linear",
            .formula = "qₖ = ⌈r(k + 1)⌉",
            .summary = "Sizes grow linearly; EGR-quad, whose table grows quadratically.",
            .parameters = {{.key = "rate",
                            .title = "Rate",
                            .range = Range::positive(),
                            .words = {"tune"},
                            .help = "r, the rows added to the batch in each iteration.",
                            .required = true}},
            .example = {{"rate", 0.01}},
            .growth = {"rate", 0.01, [](double rate, double scale) { return rate * scale; }},
            .make = makeScheduleOf<LinearSchedule>};
}

} // namespace crescendo
