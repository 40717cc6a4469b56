#include "core/methods/interface/method.h"
#include "core/scripts/script_host.h"
#include "core/support/parallel.h"

#include <filesystem>

namespace crescendo {
namespace {

/// A script's generator, which its process runs for as many iterations at a time as a limit allows.
class ScriptedSolver final : public Solver {
public:
    ScriptedSolver(std::shared_ptr<ScriptHosts> hosts, const std::stop_token& stop, const Message& start)
        : host_(std::move(hosts), stop) {
        take(host_.ask(start));
    }

    void advance(const Limit& limit) override {
        if (stopReason_ || limit.reachedBy(progress_) || (limit.strict && mayOvershoot(limit))) {
            return;
        }
        take(host_.ask({{{"do", "advance"},
                         {"gradients", real(limit.gradients)},
                         {"iterations", real(limit.iterations)},
                         {"strict", limit.strict}}}));
    }

    bool mayOvershoot(const Limit& limit) override { return upcoming_ > limit.gradients; }
    Vector weights(std::size_t /*column*/) override { return weights_; }

    Reported reported() const override { return reported_; }

private:
    void take(const Message& state) {
        const auto count = [&](const char* key) { return std::llround(state.fields[key].number()); };
        progress_.iterations = count("iterations");
        progress_.gradients = count("gradients");
        upcoming_ = count("upcoming");
        const double seconds = std::max(seconds_, state.fields["seconds"].number());
        addWorkSeconds(seconds - std::exchange(seconds_, seconds));
        for (const StopReason reason : {StopReason::Stalled, StopReason::Diverged}) {
            if (state.fields["stop"].text() == stopReasonName(reason)) {
                stopReason_ = reason;
            }
        }
        takeNumbers(state);
    }

    /// The weights are followed by one number for each name.
    void takeNumbers(const Message& state) {
        const Value::List& names = state.fields["names"].list();
        weights_ = state.numbers();
        const std::size_t dimension = weights_.size() - names.size();
        reported_.clear();
        for (std::size_t i = 0; i < names.size(); ++i) {
            const double value = weights_.at(dimension + i);
            if (names[i] == Value("batch")) {
                progress_.batch = value;
            } else if (names[i] == Value("step")) {
                progress_.step = value;
            } else {
                reported_.emplace_back(names[i].text(), value);
            }
        }
        weights_.resize(dimension);
    }

    ScriptHosts::Lease host_;
    Vector weights_;
    std::int64_t upcoming_ = 0; ///< The work at the end of the next iteration.
    Reported reported_;
    double seconds_ = 0;
};

Settings factsOf(const Problem& problem) {
    Value::List columns{"label", "repeat", "case"};
    std::ranges::copy(quantityKeys(), std::back_inserter(columns));
    return {{"n", real(problem.rows())},
            {"d", real(problem.dimension())},
            {"penalised", real(problem.penalised())},
            {"L", problem.smoothness()},
            {"mu", problem.convexity()},
            {"l2", problem.l2()},
            {"l1", problem.l1()},
            {"loss", problem.definition().loss},
            {"columns", columns}};
}

std::vector<std::string> warningsOnParameters(const Settings& parameters) {
    std::vector<std::string> warnings;
    for (const auto& [key, value] : parameters.entries()) {
        if (value == Value("tune")) {
            warnings.push_back("The parameter " + key +
                               " is passed on as the text \"tune\". To tune it, give a range, as in " + key +
                               " = { tune = [0.1, 10] }.");
        }
    }
    return warnings;
}

MethodPlan planScript(const Problem& problem, const Options& options) {
    if (problem.definition().recipe.empty()) {
        options.refuse("method", "runs only on the built-in problems, which its process can make again");
    }
    const auto hosts = std::make_shared<ScriptHosts>(
        Script(options), Settings{{"role", "method"}, {"recipe", problem.definition().recipe}});
    const bool isGiven = !options.is("step", "auto") && !options.is("step", "tune");
    const double step = isGiven ? options.number("step") : 1 / problem.smoothness();
    const Settings shared{
        {"do", "start"},
        {"problem", factsOf(problem)},
        {"timeout", options.number("timeout")},
        {"parameters", options.given("parameters") ? options.value("parameters") : Settings()}};
    constexpr double interpreterBytes = 100e6;
    const double dataBytes =
        real(problem.rows()) * std::min(problem.rowCost(), real(problem.definition().features)) * 12;
    return {.step = step,
            .bytesPerColumn = interpreterBytes + dataBytes,
            .warnings = warningsOnParameters(shared["parameters"].table()),
            .start =
                [&problem, hosts, step, shared](const SolverContext& context) {
                    Message start{shared};
                    start.fields.set("step", context.steps.empty() ? step : context.steps[0]);
                    start.fields.set("seed", std::to_string(context.seed));
                    start.append(std::span<const double>(problem.startingPoint(context.seed)));
                    return std::make_unique<ScriptedSolver>(hosts, context.stop, start);
                },
            .waitsOutside = true};
}

} // namespace

Method pythonMethod() {
    Method method{
        .name = "python",
        .title = "Your own method",
        .summary =
            "A generator in a Python file. Its work is counted through the gradients that it asks for.",
        .formula = "method(problem, step, rng, **parameters) yields w after each iteration",
        .source = "Your script",
        .parameters = scriptParameters("method(problem, step, rng)"),
        .origin = Method::Origin::Script,
        .plan = planScript};
    method.parameters[0].required = true;
    method.parameters.push_back({.key = "step",
                                 .title = "Step",
                                 .fallback = "auto",
                                 .range = Range::positive(),
                                 .words = {"auto", "tune"},
                                 .help = "What the script gets as step; auto is 1/L."});
    method.parameters.push_back({.key = "parameters",
                                 .title = "Parameters",
                                 .kind = Kind::Table,
                                 .help = "Keyword arguments, as in beta = 0.9, batch = [1, 10]; a list makes "
                                         "a sweep, and { tune = [low, high] } tunes."});
    method.titleFor = [](const Settings& run) {
        return Method::Title{
            run["script"].isText() ? std::filesystem::path(run["script"].text()).stem().string() : "Script"};
    };
    return method;
}

} // namespace crescendo
