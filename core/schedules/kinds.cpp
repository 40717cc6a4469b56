#include "core/schedules/schedule.h"

namespace crescendo {
namespace {

ScheduleKind describe(const std::string& name, std::string formula, std::string summary,
                      Parameters parameters, Settings example, ScheduleKind::Growth growth = {}) {
    parameters.insert(parameters.begin(),
                      {.key = "kind", .title = "Schedule", .kind = Kind::Choice, .words = {name}});
    example.set("kind", name);
    return {name,
            std::move(formula),
            std::move(summary),
            std::move(parameters),
            std::move(example),
            std::move(growth)};
}

double inProportion(double rate, double scale) {
    return rate * scale;
}

Parameter rate(Range range, const char* help) {
    return {
        .key = "rate", .title = "Rate", .range = range, .words = {"tune"}, .help = help, .required = true};
}

Parameter firstSize(int least) {
    return {.key = "start",
            .title = "First size",
            .fallback = least,
            .range = Range::atLeast(least),
            .help = "q₀."};
}

} // namespace

const std::vector<ScheduleKind>& scheduleKinds() {
    static const std::vector<ScheduleKind> kinds{
        describe(
            "constant", "qₖ = size", "The same size every time; EGR-lin, whose table grows linearly.",
            {{.key = "size",
              .title = "Size",
              .range = Range::atLeast(0),
              .help = "Rows in each batch.",
              .required = true}},
            {{"size", 10}},
            {"size", 10, [](double size, double scale) { return std::max(1.0, std::round(size * scale)); }}),
        describe("linear", "qₖ = ⌈r(k + 1)⌉",
                 "Sizes grow linearly; EGR-quad, whose table grows quadratically.",
                 {rate(Range::positive(), "r, the rows added to the batch in each iteration.")},
                 {{"rate", 0.01}}, {"rate", 0.01, inProportion}),
        describe("exponential", "q₀ = 1, qₖ = ⌈r(1 + r)ᵏ⁻¹⌉",
                 "Each batch is a fixed share of the rows taken so far; EGR-exp.",
                 {rate(Range::positive(), "r, the growth in each iteration.")}, {{"rate", 0.005}},
                 {"rate", 0.005, inProportion}),
        describe("recurrence", "qₖ₊₁ = ⌈factor·qₖ + add⌉",
                 "The hybrid method's 1, 3, 5, 7, 9, 11, 14, …; also doubling, and adding one.",
                 {firstSize(1),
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
                 {},
                 {"factor", 1.1,
                  [](double factor, double scale) { return 1 + (factor > 1 ? factor - 1 : 0.01) * scale; }}),
        describe(
            "error-bound", "qₖ = ⌈n/(1 + (n − 1)γᵏ)⌉, or ⌈n(1 − γ^(k/2))⌉",
            "The least batch whose bound on the squared gradient error falls like γᵏ.",
            {rate(Range::strictlyBetween(0, 1), "γ."),
             {.key = "bound",
              .title = "Bound",
              .kind = Kind::Choice,
              .fallback = "expected",
              .words = {"expected", "deterministic"},
              .help = "Whether the bound holds on average over random batches, or for any batch."}},
            {{"rate", 0.9}},
            {"rate", 0.9,
             [](double rate, double scale) { return std::clamp(std::pow(rate, scale), 1e-6, 1 - 1e-6); }}),
        describe(
            "norm-test", "keep q while V/q ≤ θ²‖g‖², else ⌈V/(θ²‖g‖²)⌉",
            "Grows the batch when its variance V swamps its gradient g (Byrd, Chin, Nocedal and Wu 2012).",
            {{.key = "theta",
              .title = "θ",
              .fallback = 0.5,
              .range = Range::positive(),
              .help = "The relative error allowed."},
             firstSize(2)},
            {}, {"theta", 0.5, [](double theta, double scale) { return theta / std::sqrt(scale); }}),
        describe("formula", "qₖ = ⌈size⌉",
                 "Any formula in k, t (rows taken so far), previous (the last size, at first 0) and the "
                 "constants.",
                 {{.key = "size",
                   .title = "Size",
                   .kind = Kind::SizeFormula,
                   .range = Range::atLeast(0),
                   .help = "A formula in k, t, previous, n, d, L, L_full, mu and kappa.",
                   .required = true}},
                 {{"size", "1 + k^2/1000"}}),
        describe("points", "geometric interpolation",
                 "Passes through given sizes, and is level before and after them.",
                 {{.key = "points",
                   .title = "Points",
                   .kind = Kind::Points,
                   .range = Range::atLeast(1),
                   .help = "Pairs [k, size].",
                   .required = true}},
                 {{"points", Value::List{Value::List{0, 1}, Value::List{500, 10}, Value::List{1000, 300}}}}),
    };
    return kinds;
}

const ScheduleKind* findScheduleKind(std::string_view name) {
    const auto found = std::ranges::find(scheduleKinds(), name, &ScheduleKind::name);
    return found == scheduleKinds().end() ? nullptr : &*found;
}

Options scheduleOptions(const Options& owner, std::string_view key) {
    const Settings& settings = owner.value(key).table();
    const Place place = owner.place().inside(key);
    Parameter anyKind{.kind = Kind::Choice};
    for (const ScheduleKind& kind : scheduleKinds()) {
        anyKind.words.push_back(kind.name);
    }
    if (const std::string fault = anyKind.fault(settings["kind"]); !fault.empty()) {
        throw SettingError(place.inside("kind"), settings["kind"], fault);
    }
    Options options(settings, findScheduleKind(settings["kind"].text())->parameters, place,
                    owner.constants());
    if (key != "resample" && options.value("size").isNumber() && options.number("size") < 1) {
        options.refuse("size", "must be at least 1");
    }
    return options;
}

} // namespace crescendo
