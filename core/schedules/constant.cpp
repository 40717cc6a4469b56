#include "core/schedules/schedule.h"
#include "core/support/text.h"

namespace crescendo {
namespace {

class ConstantSchedule final : public Schedule {
public:
    explicit ConstantSchedule(const ScheduleSetup& setup)
        : Schedule(setup.rows), size_(setup.options.number("size")) {
        if (size_ < 1 && !(setup.mayBeZero && size_ == 0)) {
            setup.options.refuse("size", "comes to " + formatRounded(size_) + ", but must be at least 1");
        }
    }

private:
    double exactSize(const Position& /*at*/) override {
        holdUntil(infinity);
        return size_;
    }
    double size_;
};

} // namespace

ScheduleKind constantSchedule() {
    return {.name = "constant",
            .formula = "qₖ = size",
            .summary = "The same size every time; EGR-lin, whose table grows linearly.",
            .parameters = {{.key = "size",
                            .title = "Size",
                            .range = Range::atLeast(0),
                            .help = "Rows in each batch.",
                            .required = true}},
            .example = {{"size", 10}},
            .growth = {"size", 10,
                       [](double size, double scale) { return std::max(1.0, std::round(size * scale)); }},
            .make = makeScheduleOf<ConstantSchedule>};
}

} // namespace crescendo
