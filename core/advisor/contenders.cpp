#include "core/advisor/contenders.h"

#include "core/methods/catalogue.h"
#include "core/problems/models/scripted_loss.h"
#include "core/problems/pass_cost.h"
#include "core/support/text.h"

#include <array>

namespace crescendo {
namespace {

/// A constant step alone stalls at its noise floor, which averaging removes on a convex problem. On a network
/// the mean of all iterates is a poor model.
Settings usualSgdFor(const Problem& problem) {
    Settings run{{"method", "sgd"}, {"sampling", "shuffle"}};
    if (problem.hasCurvature()) {
        run.set("average", true);
    }
    if (problem.l1() == 0) {
        run.set("update", problem.hasCurvature() ? "momentum" : "adamw");
    }
    return run;
}

} // namespace

Contenders::Contenders(const Problem& problem, const Settings& own, bool tunesOnTestRows)
    : problem_(problem), base_(usualSgdFor(problem)) {
    for (const auto& [key, value] : own.entries()) {
        if (value.isList() || (key == "method" && value != Value("sgd"))) {
            throw SettingError({.key = key}, value,
                               "the advice is for one form of sgd, which --update chooses");
        }
        base_.set(key, value);
    }
    if (own.contains("optimizer") && !own.contains("update")) {
        base_.remove("update");
    }
    base_.remove("label");
    base_.set("step", "tune");
    if (tunesOnTestRows) {
        base_.set("tune_for", "test-loss");
    }
    runOptions(base_, {});
}

Settings Contenders::constant(double batch) const {
    Settings run = base_;
    run.set("batch", batch);
    return run;
}

Vector Contenders::batchSizes() const {
    // An update rule sweeps all weights in each iteration, at about this many times the cost of a
    // multiplication.
    constexpr double costOfWeight = 8;
    constexpr double cheapPass = 1e8;
    const double rows = real(problem_.rows());
    const double costOfCall = isInPython(problem_.definition()) ? 1e6 : 0;
    const double sweepsInPass = (costOfWeight * real(problem_.dimension()) + costOfCall) * rows;
    const double affordable = std::max(cheapPass, passCostOf(problem_));
    Vector sizes;
    for (int doublings = 0; std::ldexp(1.0, doublings) <= std::max(rows / 4, 1.0); ++doublings) {
        const double size = std::ldexp(1.0, doublings);
        const bool isAmongLargest = size > rows / 128;
        if (sweepsInPass / size <= affordable || isAmongLargest) {
            sizes.push_back(size);
        }
    }
    return sizes;
}

double Contenders::usualBatch() const {
    constexpr double usual = 32; // With at least as many updates in a pass.
    const Vector sizes = batchSizes();
    const double wanted = std::min(usual, real(problem_.rows()) / usual);
    return std::ranges::min(sizes, {}, [&](double size) { return std::abs(std::log(size / wanted)); });
}

/// A linear model gets only decays that do not depend on the budget.
std::vector<Settings> Contenders::decaying(double batch) const {
    Settings run = constant(batch);
    if (problem_.hasCurvature()) {
        run.set("decay", "sqrt");
        Settings unaveraged = run;
        unaveraged.remove("average");
        return {run, unaveraged};
    }
    run.set("warmup", 0.05);
    Settings linear = run;
    run.set("decay", "cosine");
    linear.set("decay", "linear");
    return {run, linear};
}

std::vector<Settings> Contenders::growing(double batch, double passes) const {
    struct Shape {
        double first; ///< Both as multiples of the constant batch.
        double last;
        bool mayAverage;
    };
    // Averaging and growth both remove noise, and only slow growth gains from having both.
    constexpr std::array<Shape, 6> shapes{
        {{1, 4, true}, {0.25, 4, false}, {1, 16, false}, {0.25, 64, false}, {1, 64, false}, {1, 256, false}}};
    std::vector<Settings> runs;
    for (const Shape& shape : shapes) {
        const double first =
            std::max(isInPython(problem_.definition()) ? batchSizes().front() : 1, shape.first * batch);
        const double last = std::min(shape.last * batch, real(problem_.rows()));
        Settings run = base_;
        run.set("method", "growing-batch");
        run.remove("batch");
        run.set("schedule", Settings{{"kind", "points"},
                                     {"by", "passes"},
                                     {"points", Value::List{Value::List{0, first},
                                                            Value::List{roundedTo(passes, 2), last}}}});
        if (!shape.mayAverage) {
            run.remove("average");
        }
        if (last > first && std::ranges::count(runs, run) == 0) {
            runs.push_back(run);
        }
    }
    return runs;
}

} // namespace crescendo
