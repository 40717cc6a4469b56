#include "core/schedules/schedule.h"

namespace crescendo {
namespace {

class ExponentialSchedule final : public Schedule {
public:
    explicit ExponentialSchedule(const ScheduleSetup& setup)
        : Schedule(setup.rows),
          logRate_(std::log(setup.options.number("rate"))),
          logGrowth_(std::log1p(setup.options.number("rate"))) {}

private:
    double exactSize(const Position& at) override {
        if (at.k == 0) {
            return 1;
        }
        const double size = std::exp(logRate_ + real(at.k - 1) * logGrowth_);
        holdUntil(size >= real(rows()) ? infinity : (std::log(ceiling(size)) - logRate_) / logGrowth_);
        return size;
    }
    double logRate_;
    double logGrowth_;
};

} // namespace

ScheduleKind exponentialSchedule() {
    return {.name = "exponential",
            .formula = "q₀ = 1, qₖ = ⌈r(1 + r)ᵏ⁻¹⌉",
            .summary = "Each batch is a fixed share of the rows taken so far; EGR-exp.",
            .parameters = {{.key = "rate",
                            .title = "Rate",
                            .range = Range::positive(),
                            .words = {"tune"},
                            .help = "r, the growth in each iteration.",
                            .required = true}},
            .example = {{"rate", 0.005}},
            .growth = {"rate", 0.005, [](double rate, double scale) { return rate * scale; }},
            .make = makeScheduleOf<ExponentialSchedule>};
}

} // namespace crescendo
