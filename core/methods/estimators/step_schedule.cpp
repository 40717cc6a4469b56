#include "core/methods/estimators/step_schedule.h"

#include <array>
#include <numbers>

namespace crescendo {
namespace {

struct StepDecay {
    const char* name;
    bool followsBudget;
    double (*factor)(const StepSchedule::Position& at);
};

using DecayPosition = StepSchedule::Position;

/// The first is the default. The cosine is that of Loshchilov and Hutter 2017, without restarts.
constexpr std::array<StepDecay, 5> stepDecays{{
    {"none", false, [](const DecayPosition& /*at*/) { return 1.0; }},
    {"sqrt", false, [](const DecayPosition& at) { return 1 / std::sqrt(at.k); }},
    {"inverse", false, [](const DecayPosition& at) { return 1 / (1 + at.rate * at.k); }},
    {"cosine", true, [](const DecayPosition& at) { return (1 + std::cos(std::numbers::pi * at.share)) / 2; }},
    {"linear", true, [](const DecayPosition& at) { return 1 - at.share; }},
}};

} // namespace

Parameters StepSchedule::parameters() {
    Parameter decay{.key = "decay",
                    .title = "Decay",
                    .kind = Kind::Choice,
                    .fallback = stepDecays.front().name,
                    .help = "sqrt and inverse make the step α/√k or α·C/(C + μk) at iteration k. cosine and "
                            "linear bring it down to 0 at the end of the budget.",
                    .advanced = true};
    std::ranges::transform(stepDecays, std::back_inserter(decay.words), &StepDecay::name);
    return {decay,
            {.key = "decay_scale",
             .title = "Decay scale",
             .fallback = "auto",
             .range = Range::positive(),
             .words = {"auto"},
             .help = "C in the inverse decay; auto is 1/α.",
             .advanced = true},
            {.key = "warmup",
             .title = "Warm-up",
             .kind = Kind::Number,
             .fallback = 0,
             .range = {.low = 0, .high = 1, .excludesHigh = true},
             .help = "The share of the budget over which the step rises from 0.",
             .advanced = true,
             .usual = 0.05}};
}

StepSchedule::StepSchedule(const Options& options, double step, double convexity,
                           const SolverContext& context)
    : step_(step),
      warmup_(options.number("warmup")),
      budget_(context.budget),
      countsComputed_(context.countsComputed),
      isConstant_(options.is("decay", "none") && warmup_ == 0) {
    const StepDecay& decay = *std::ranges::find_if(
        stepDecays, [&](const StepDecay& known) { return options.is("decay", known.name); });
    decay_ = decay.factor;
    if (options.is("decay", "inverse")) {
        decayRate_ =
            convexity * (options.is("decay_scale", "auto") ? step : 1 / options.number("decay_scale"));
    }
    const bool hasEnd = budget_.gradients != Limit().gradients || budget_.iterations != Limit().iterations;
    if (!hasEnd && (decay.followsBudget || warmup_ > 0)) {
        options.refuse(decay.followsBudget ? "decay" : "warmup", "needs a budget of passes or iterations");
    }
}

double StepSchedule::shareOf(std::int64_t gradients, std::int64_t iterations) const {
    if (budget_.gradients != Limit().gradients) {
        return real(gradients) / real(budget_.gradients);
    }
    return real(iterations) / real(budget_.iterations);
}

double StepSchedule::factorAt(const Progress& before, std::size_t work) const {
    const std::int64_t gradients = countsComputed_ ? before.computed() : before.gradients;
    const double spent = shareOf(gradients, before.iterations);
    if (spent < warmup_) {
        const double spentAfter = shareOf(gradients + static_cast<std::int64_t>(work), before.iterations + 1);
        return std::min(1.0, spentAfter / warmup_);
    }
    // An anchor can use up the budget before its iteration begins.
    const double share = std::min(1.0, (spent - warmup_) / (1 - warmup_));
    return decay_({real(before.iterations + 1), share, decayRate_});
}

} // namespace crescendo
