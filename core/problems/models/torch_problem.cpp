#include "core/problems/models/torch_problem.h"

#include "core/data/readers/script_data.h"
#include "core/problems/models/models.h"
#include "core/problems/models/scripted_sums.h"

#include <numeric>

namespace crescendo {
namespace {

/// What the script's process cannot find out by itself.
Settings torchGreeting(const ProblemParts& parts, const Options& options) {
    const auto listOf = [](const Vector& numbers) { return Value::List(numbers.begin(), numbers.end()); };
    const Dataset& data = *parts.data;
    Settings greeting{{"role", "torch"},
                      {"device", options.text("device")},
                      {"loss", parts.definition.loss},
                      {"delta", options.number("delta")},
                      {"features", real(parts.definition.features)},
                      {"outputs", real(parts.targets.scores)},
                      {"classifies", parts.targets.classifies},
                      {"targets", Value::List{listOf(parts.targets.train), listOf(parts.targets.test)}}};
    if (data.format == scriptDataFormat) {
        greeting.set("items", Value::List{listOf(itemsOf(data.train)), listOf(itemsOf(data.test))});
    } else {
        greeting.set("recipe", recipeFor(data, {}));
    }
    return greeting;
}

std::shared_ptr<const Problem> makeTorchProblem(ProblemParts parts, const Options& options,
                                                const std::stop_token& stop) {
    if (options.given("start")) {
        options.refuse("start", "the script's model starts as it is made, under each repeat's seed");
    }
    const auto hosts = std::make_shared<ScriptHosts>(Script(options), torchGreeting(parts, options));
    const Message facts = ScriptHosts::Lease(hosts, stop).ask({{{"do", "describe"}}});
    Problem::Definition& definition = parts.definition;
    definition.start = facts.numbers();
    definition.dimension = definition.start.size();
    definition.penalised = static_cast<std::size_t>(facts.fields["penalised"].number());
    definition.estimatesSmoothness = true;
    definition.smoothness = facts.fields["L"].number() + definition.l2;
    definition.convexity = chosenConvexity(options, definition.l2);
    const double dataBytes = real(parts.data->train.matrix.bytes() + parts.data->test.matrix.bytes());
    return std::make_shared<TorchProblem>(std::move(definition), hosts, facts.fields, dataBytes);
}

} // namespace

Vector TorchProblem::startingPoint(std::uint64_t seed) const {
    return ScriptHosts::Lease(hosts_, {}).ask({{{"do", "start"}, {"seed", std::to_string(seed)}}}).numbers();
}

std::unique_ptr<BatchEvaluator> TorchProblem::evaluator(std::stop_token stop) const {
    return std::make_unique<ScriptedSums>(hosts_, false, std::move(stop));
}

Vector TorchProblem::score(const Vector& w, bool onTestRows, const std::stop_token& stop) const {
    Message request{{{"do", "score"}, {"test", onTestRows}}};
    request.append(std::span(w));
    Vector scored = ScriptHosts::Lease(hosts_, stop).ask(request).numbers();
    invariant(scored.size() == 1 + (onTestRows ? definition().testRows : rows()), "each row has a loss");
    return scored;
}

std::vector<Measurement> TorchProblem::measure(std::span<const Vector> iterates, MeasureRequest request,
                                               const std::stop_token& stop) const {
    const auto meanLoss = [](const Vector& scored) {
        return std::reduce(scored.begin(), scored.end() - 1) / real(scored.size() - 1);
    };
    std::vector<Measurement> results = request.gradientNorm ? Problem::measure(iterates, request, stop)
                                                            : std::vector<Measurement>(iterates.size());
    for (std::size_t i = 0; i < iterates.size(); ++i) {
        if (request.objective && !request.gradientNorm) {
            results[i].objective = meanLoss(score(iterates[i], false, stop)) + penalty(iterates[i]);
        }
        if (request.test && definition().testRows > 0) {
            const Vector scored = score(iterates[i], true, stop);
            results[i].testLoss = meanLoss(scored);
            results[i].testError =
                definition().classifies ? scored.back() / real(definition().testRows) : notANumber;
        }
    }
    return results;
}

Vector TorchProblem::testLosses(const Vector& w, const std::stop_token& stop) const {
    Vector losses = definition().testRows > 0 ? score(w, true, stop) : Vector(1);
    losses.pop_back();
    return losses;
}

double TorchProblem::rowCost() const {
    constexpr double shareOfCall = 1e5; // PyTorch's own time for an update, spread over a usual batch.
    return facts_["multiplications"].number() + shareOfCall;
}

/// A run has one process that trains, and at times one that measures.
double TorchProblem::evaluatorBytes() const {
    constexpr double bytesOfPyTorch = 400e6;
    return 2 * (bytesOfPyTorch + 2.5 * dataBytes_);
}

double TorchProblem::findFullSmoothness(const std::stop_token& stop) const {
    return ScriptHosts::Lease(hosts_, stop).ask({{{"do", "curvature"}}}).fields["L"].number() + l2();
}

ModelKind torchModel() {
    return {.name = torchModelName,
            .formula = "the PyTorch module that model(features, outputs) in the script makes",
            .parameters = {{.key = "device",
                            .title = "Device",
                            .kind = Kind::Text,
                            .fallback = "cpu",
                            .help = "Where PyTorch computes, such as cpu, cuda or mps.",
                            .advanced = true}},
            .make = makeTorchProblem};
}

} // namespace crescendo
