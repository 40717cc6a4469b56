#include "core/schedules/schedule.h"
#include "core/support/text.h"

namespace crescendo {
namespace {

class FormulaSchedule final : public Schedule {
public:
    explicit FormulaSchedule(const ScheduleSetup& setup)
        : Schedule(setup.rows),
          options_(setup.options),
          expression_(setup.options.value("size").toPlainText(), {"k", "t", "previous"}),
          least_(setup.mayBeZero ? 0 : 1) {
        expression_.bindConstants(setup.options.constants());
    }

private:
    double exactSize(const Position& at) override {
        const double size = expression_.evaluate({real(at.k), real(at.taken), real(previous())});
        if (!(ceiling(size) >= least_)) {
            options_.refuse("size", "comes to " + formatRounded(size) + " at k = " + std::to_string(at.k) +
                                        ", but a size must be at least " + formatExact(least_));
        }
        return std::max(size, 0.0);
    }
    Options options_;
    Expression expression_;
    double least_;
};

} // namespace

ScheduleKind formulaSchedule() {
    return {.name = "formula",
            .formula = "qₖ = ⌈size⌉",
            .summary = "Any formula in k, t (rows taken so far), previous (the last size, at first 0) and "
                       "the constants.",
            .parameters = {{.key = "size",
                            .title = "Size",
                            .kind = Kind::SizeFormula,
                            .range = Range::atLeast(0),
                            .help = "A formula in k, t, previous, n, d, L, L_full, mu and kappa.",
                            .required = true}},
            .example = {{"size", "1 + k^2/1000"}},
            .make = makeScheduleOf<FormulaSchedule>};
}

} // namespace crescendo
