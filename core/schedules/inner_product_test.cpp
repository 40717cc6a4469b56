#include "core/schedules/schedule.h"

namespace crescendo {
namespace {

class InnerProductSchedule final : public Schedule {
public:
    explicit InnerProductSchedule(const ScheduleSetup& setup)
        : Schedule(setup.rows),
          theta_(setup.options.number("theta")),
          nu_(setup.options.number("nu")),
          needed_(setup.options.number("start")) {}

    bool adaptive() const override { return true; }
    bool needsInnerProducts() const override { return true; }

    void observe(const BatchSpread& spread) override {
        const double squaredNorm = spread.squaredNorm;
        const double varianceAcross = spread.variance - spread.varianceAlongMean / squaredNorm;
        const double forDescent = spread.varianceAlongMean / std::pow(theta_ * squaredNorm, 2);
        const double forAngle = varianceAcross / (nu_ * nu_ * squaredNorm);
        needed_ = std::fmax(needed_, std::fmax(forDescent, forAngle)); // 0/0 keeps the size.
    }

private:
    double exactSize(const Position& /*at*/) override { return needed_; }

    double theta_;
    double nu_;
    double needed_;
};

} // namespace

ScheduleKind innerProductSchedule() {
    return {.name = "inner-product",
            .formula =
                "q ← max(q, ⌈V∥/(θ²‖g‖⁴)⌉, ⌈V⊥/(ν²‖g‖²)⌉), with V∥ the variance of gᵢᵀg and V⊥ that across g",
            .summary = "Grows the batch only when its gradient g may no longer point downhill, which is "
                       "later than under the norm test (Bollapragada, Byrd and Nocedal 2018).",
            .parameters = {{.key = "theta",
                            .title = "θ",
                            .fallback = 0.9,
                            .range = Range::positive(),
                            .help = "The relative error allowed along the gradient."},
                           {.key = "nu",
                            .title = "ν",
                            .fallback = 5.84,
                            .range = Range::positive(),
                            .help = "The relative error allowed across the gradient."},
                           {.key = "start",
                            .title = "First size",
                            .fallback = 2,
                            .range = Range::atLeast(2),
                            .help = "q₀."}},
            .growth = {"theta", 0.9, [](double theta, double scale) { return theta * scale; }},
            .make = makeScheduleOf<InnerProductSchedule>};
}

} // namespace crescendo
