#include "core/experiment/budget.h"

#include "core/settings/options.h"

namespace crescendo {
namespace {

/// Graded checkpoints lie at t₀(rᵏ − 1) passes. No model is good enough much before t₀, as it has seen too
/// few rows.
constexpr double gradedOffset = 0.5;

/// The logarithm of rᵏ at the last of them.
double gradedRange(double passes) {
    constexpr double usualPasses = 10; // Stands in for a budget that is not counted in passes.
    return std::log1p((passes > 0 ? passes : usualPasses) / gradedOffset);
}

Budget::Spacing spacingNamed(const std::string& word) {
    if (word == "log") {
        return Budget::Spacing::Logarithmic;
    }
    return word == "graded" ? Budget::Spacing::Graded : Budget::Spacing::Even;
}

} // namespace

const Parameters& budgetParameters() {
    static const Parameters parameters{
        {.key = "passes",
         .title = "Passes",
         .kind = Kind::Number,
         .range = {.low = 0, .high = 1e9, .excludesLow = true},
         .help = "Work in units of n row gradients; 10 if no limit is given.",
         .unset = "10, or no limit"},
        {.key = "iterations",
         .title = "Iterations",
         .kind = Kind::Integer,
         .range = Range::between(1, 1e15),
         .help = "A limit on the steps.",
         .advanced = true},
        {.key = "seconds",
         .title = "Seconds",
         .kind = Kind::Number,
         .range = Range::positive(),
         .help = "A limit on the solver's own time. Results then differ from run to run.",
         .advanced = true},
        {.key = "tolerance",
         .title = "Tolerance",
         .kind = Kind::Number,
         .range = Range::positive(),
         .help = "Stops at the first checkpoint where the norm of the true gradient is no larger.",
         .advanced = true},
        {.key = "work",
         .title = "Count work as",
         .kind = Kind::Choice,
         .fallback = "charged",
         .words = {"charged", "computed"},
         .help = "An SVRG step is charged two gradients, as in the papers, though for a linear model it "
                 "computes one.",
         .advanced = true},
        {.key = "checkpoints",
         .title = "Checkpoints",
         .kind = Kind::Integer,
         .fallback = 100,
         .range = Range::between(1, 100'000),
         .words = {"auto"},
         .help = "Points on each curve, besides the start; auto takes 20 to 100, fewer on large data.",
         .advanced = true},
        {.key = "spacing",
         .title = "Spacing",
         .kind = Kind::Choice,
         .fallback = "even",
         .words = {"even", "log", "graded"},
         .help = "Checkpoints at equal distances, at equal ratios, or graded from the one to the other, "
                 "which is the default under the goal good-enough.",
         .advanced = true},
        {.key = "measure",
         .title = "Measure",
         .kind = Kind::Choices,
         .fallback = Value::List{"objective", "gap", "gradient_norm", "test_loss", "test_error"},
         .words = quantityKeys(),
         .help = "What is computed at checkpoints, besides what the plots show.",
         .advanced = true},
    };
    return parameters;
}

Budget Budget::from(const Settings& settings) {
    const Options options(settings, budgetParameters(), {"budget"});
    const auto limit = [&](const char* key) { return options.given(key) ? options.number(key) : 0; };
    Budget budget{.passes = limit("passes"),
                  .iterations = limit("iterations"),
                  .seconds = limit("seconds"),
                  .checkpoints = options.is("checkpoints", "auto") ? 0 : options.size("checkpoints"),
                  .spacing = spacingNamed(options.text("spacing")),
                  .tolerance = limit("tolerance"),
                  .countsComputed = options.is("work", "computed")};
    if (budget.passes + budget.iterations + budget.seconds == 0) {
        budget.passes = 10;
    }
    return budget;
}

Budget Budget::sizedFor(double passCost) const {
    // Some hundredths of a second of measuring for each run. A long run can afford a checkpoint in each pass.
    constexpr double cheapMeasuring = 2e8;
    constexpr double fewest = 20;
    constexpr double most = 100;
    Budget sized = *this;
    if (checkpoints == 0) {
        const double affordable = std::clamp(std::max(cheapMeasuring / passCost, passes), fewest, most);
        sized.checkpoints = static_cast<std::size_t>(fewest * std::floor(affordable / fewest));
    }
    if (checkpoints == 0 && spacing == Spacing::Graded) {
        // At one pass, this ratio puts them a tenth of a pass apart.
        constexpr double coarsestRatio = 1.066;
        const double needed = std::ceil(gradedRange(passes) / std::log(coarsestRatio));
        sized.checkpoints = std::max(sized.checkpoints, static_cast<std::size_t>(needed));
    }
    return sized;
}

double Budget::shareAt(std::size_t checkpoint, std::size_t rows) const {
    if (checkpoint >= checkpoints) {
        return 1;
    }
    const double position = real(checkpoint) / real(checkpoints);
    if (spacing == Spacing::Even) {
        return position;
    }
    if (spacing == Spacing::Graded) {
        return std::expm1(position * gradedRange(passes)) / std::expm1(gradedRange(passes));
    }
    // From one unit of work, or a ten-thousandth of the time, up to all of it.
    const double units = passes > 0 ? passes * real(rows) : (iterations > 0 ? iterations : 1e4);
    return std::pow(std::max(units, 1.0), -real(checkpoints - checkpoint) / real(checkpoints - 1));
}

Limit Budget::limitAt(double share, std::size_t rows) const {
    Limit limit;
    if (passes > 0) {
        limit.gradients = static_cast<std::int64_t>(ceiling(share * passes * real(rows)));
    }
    if (iterations > 0) {
        limit.iterations = static_cast<std::int64_t>(ceiling(share * iterations));
    }
    return limit;
}

bool Budget::reached(double share, std::size_t rows, const Progress& progress, double elapsed) const {
    return limitAt(share, rows).reachedBy(progress) || (seconds > 0 && elapsed >= share * seconds);
}

bool Budget::isExceeded(std::size_t rows, const Progress& progress, double elapsed) const {
    return progress.gradients > limitAt(1, rows).gradients || (seconds > 0 && elapsed > seconds);
}

double Budget::shareSpent(std::size_t rows, const Progress& progress, double elapsed) const {
    Checkpoint now;
    now[Quantity::Passes] = real(progress.gradients) / real(rows);
    now[Quantity::Iteration] = real(progress.iterations);
    now[Quantity::Seconds] = elapsed;
    return shareSpentAt(now);
}

double Budget::shareSpentAt(const Checkpoint& checkpoint) const {
    const auto share = [&](Quantity quantity, double limit) {
        return limit > 0 ? checkpoint[quantity] / limit : 0;
    };
    return std::max({share(Quantity::Passes, passes), share(Quantity::Iteration, iterations),
                     share(Quantity::Seconds, seconds)});
}

} // namespace crescendo
