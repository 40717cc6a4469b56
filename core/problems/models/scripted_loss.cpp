#include "core/problems/models/scripted_loss.h"

#include "core/problems/curvature_estimate.h"
#include "core/problems/models/scripted_sums.h"
#include "core/scripts/script_host.h"

namespace crescendo {
namespace {

using Hosts = std::shared_ptr<ScriptHosts>;

class ScriptedProblem final : public Problem {
public:
    ScriptedProblem(Definition definition, const Dataset& data, Hosts hosts, bool drawsStart,
                    const std::stop_token& stop)
        : Problem(std::move(definition)),
          hosts_(std::move(hosts)),
          drawsStart_(drawsStart),
          entries_(data.train.matrix.entriesPerRow()) {
        const auto length = [&](RowIndex row) { return data.train.matrix.squaredNorm(row); };
        const RowIndex longest = *std::ranges::max_element(allRows(), {}, length);
        const double estimate = estimatedSmoothness(*this, longest, stop);
        // A robust loss is nearly flat far from the fit, where it starts; L is then that of least squares.
        constexpr double leastShare = 0.1;
        const bool isTelling =
            estimate < infinity && estimate - l2() > (drawsStart ? 0 : leastShare * length(longest));
        setSmoothness(isTelling ? estimate : length(longest) + real(dimension() - penalised()) + l2());
    }

    Vector startingPoint(std::uint64_t seed) const override {
        if (!drawsStart_) {
            return definition().start;
        }
        Vector start =
            ScriptHosts::Lease(hosts_, {}).ask({{{"do", "start"}, {"seed", std::to_string(seed)}}}).numbers();
        if (start.size() != dimension()) {
            hosts_->script().fail("in " + hosts_->script().name() +
                                  ": start must give the same number of weights each time");
        }
        return start;
    }

    std::unique_ptr<BatchEvaluator> evaluator(std::stop_token stop) const override {
        return std::make_unique<ScriptedSums>(hosts_, false, std::move(stop));
    }

    std::vector<Measurement> measure(std::span<const Vector> iterates, MeasureRequest request,
                                     const std::stop_token& stop) const override {
        std::vector<Measurement> results = Problem::measure(iterates, request, stop);
        for (std::size_t i = 0; request.test && definition().testRows > 0 && i < iterates.size(); ++i) {
            Vector unused(dimension());
            results[i].testLoss =
                ScriptedSums(hosts_, true, stop).add(allTestRows(), iterates[i], unused, nullptr) /
                real(definition().testRows);
        }
        return results;
    }

    Vector testLosses(const Vector& w, const std::stop_token& stop) const override {
        ScriptedSums sums(hosts_, true, stop);
        Vector unused(dimension());
        Vector losses;
        for (const RowIndex row : allTestRows()) {
            losses.push_back(sums.add({&row, 1}, w, unused, nullptr));
        }
        return losses;
    }

    double rowCost() const override {
        constexpr double costOfCall = 1e5;
        return entries_ + costOfCall;
    }

private:
    Hosts hosts_;
    bool drawsStart_;
    double entries_;
};

} // namespace

const LossKind& scriptedLoss() {
    static const LossKind kind = [] {
        LossKind python{
            .name = "python",
            .parameters = scriptParameters(
                "loss(w, X, y) for the loss python, or model(features, outputs) for the model torch")};
        python.parameters[0].advanced = true;
        return python;
    }();
    return kind;
}

std::shared_ptr<const Problem> makeScriptedProblem(Problem::Definition definition, const Dataset& data,
                                                   const Options& options, const std::stop_token& stop) {
    if (options.given("model")) {
        options.refuse("model", "a loss in Python is a model of its own");
    }
    const bool intercept = options.flag("intercept");
    const auto hosts = std::make_shared<ScriptHosts>(
        Script(options),
        Settings{{"role", "loss"}, {"recipe", recipeFor(data, {})}, {"intercept", intercept}});
    const Message declared = ScriptHosts::Lease(hosts, stop).ask({{{"do", "describe"}}});
    const bool drawsStart = declared.fields["draws_start"].flag();
    if (drawsStart && options.given("start")) {
        options.refuse("start", "the script has a start of its own");
    }
    definition.model = scriptedModel;
    definition.dimension = declared.numbers().size();
    // Weights that the script lays out itself have no known place for an intercept.
    definition.penalised =
        definition.dimension - (intercept && definition.dimension == definition.features + 1 ? 1 : 0);
    definition.start = drawsStart ? declared.numbers() : givenStart(options, definition);
    definition.estimatesSmoothness = true;
    definition.provenConvexity =
        declared.fields["convex"].flag() && definition.penalised == definition.dimension ? definition.l2 : 0;
    definition.convexity = chosenConvexity(options, definition.l2);
    return std::make_shared<ScriptedProblem>(std::move(definition), data, hosts, drawsStart, stop);
}

} // namespace crescendo
