#include "core/schedules/schedule.h"

namespace crescendo {
namespace {

class ErrorBoundSchedule final : public Schedule {
public:
    explicit ErrorBoundSchedule(const ScheduleSetup& setup)
        : Schedule(setup.rows),
          rate_(setup.options.number("rate")),
          expected_(setup.options.is("bound", "expected")) {}

private:
    double exactSize(const Position& at) override {
        const double n = real(rows());
        return std::max(1.0, expected_ ? n / (1 + (n - 1) * std::pow(rate_, real(at.k)))
                                       : n * (1 - std::pow(rate_, real(at.k) / 2)));
    }
    double rate_;
    bool expected_;
};

double scaledContraction(double rate, double scale) {
    return std::pow(rate, 1 / scale);
}

} // namespace

ScheduleKind errorBoundSchedule() {
    return {
        .name = "error-bound",
        .formula = "qₖ = ⌈n/(1 + (n − 1)γᵏ)⌉, or ⌈n(1 − γ^(k/2))⌉",
        .summary = "The least batch whose bound on the squared gradient error falls like γᵏ.",
        .parameters = {{.key = "rate",
                        .title = "Rate",
                        .range = Range::strictlyBetween(0, 1),
                        .words = {"tune"},
                        .help = "γ.",
                        .required = true},
                       {.key = "bound",
                        .title = "Bound",
                        .kind = Kind::Choice,
                        .fallback = "expected",
                        .words = {"expected", "deterministic"},
                        .help = "Whether the bound holds on average over random batches, or for any batch."}},
        .example = {{"rate", 0.9}},
        .growth = {"rate", 0.9, scaledContraction},
        .make = makeScheduleOf<ErrorBoundSchedule>};
}

} // namespace crescendo
