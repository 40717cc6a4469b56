// One hidden layer of tanh units. F is not convex, so L is an estimate and gaps are to the best value seen.
#include "core/problems/curvature_estimate.h"
#include "core/problems/models/models.h"
#include "core/problems/models/network_pass.h"
#include "core/support/random.h"
#include "core/support/text.h"

namespace crescendo {
namespace {

/// Each weight and bias is uniform within ±1/√(the inputs of its layer), as in PyTorch.
Vector randomStart(const NetworkShape& shape, std::uint64_t seed) {
    Random random(seed, Stream::Start);
    Vector w;
    const auto draw = [&](std::size_t count, std::size_t inputs) {
        for (std::size_t k = 0; k < count; ++k) {
            w.push_back((2 * random.uniform() - 1) / std::sqrt(real(inputs)));
        }
    };
    draw(shape.features * shape.hidden, shape.features);
    draw(shape.hidden * shape.outputs, shape.hidden);
    draw(shape.hidden, shape.features);
    draw(shape.outputs, shape.hidden);
    return w;
}

class NetworkProblem final : public Problem {
public:
    NetworkProblem(ProblemParts parts, const NetworkShape& shape, const std::stop_token& stop)
        : Problem(std::move(parts.definition)),
          data_(std::move(parts.data)),
          targets_(std::move(parts.targets)),
          shape_(shape) {
        const auto length = [&](RowIndex row) { return data_->train.matrix.squaredNorm(row); };
        setSmoothness(estimatedSmoothness(*this, *std::ranges::max_element(allRows(), {}, length), stop));
    }

    Vector startingPoint(std::uint64_t seed) const override { return randomStart(shape_, seed); }

    std::unique_ptr<BatchEvaluator> evaluator(std::stop_token stop) const override {
        return passOver(data_->train, targets_.train, stop);
    }

    std::vector<Measurement> measure(std::span<const Vector> iterates, MeasureRequest request,
                                     const std::stop_token& stop) const override {
        std::vector<Measurement> results(iterates.size());
        parallelFor(iterates.size(),
                    [&](std::size_t i) { results[i] = measureOne(iterates[i], request, stop); });
        return results;
    }

    Vector testLosses(const Vector& w, const std::stop_token& stop) const override {
        const auto pass = passOver(data_->test, targets_.test, stop);
        Vector losses;
        for (const RowIndex row : allTestRows()) {
            losses.push_back(pass->score({&row, 1}, w).loss);
        }
        return losses;
    }

    double rowCost() const override {
        return (data_->train.matrix.entriesPerRow() + real(shape_.outputs) + 8) * real(shape_.hidden);
    }
    double evaluatorBytes() const override {
        return 2 * real(shape_.features * roundUp(shape_.hidden, kernels::padding) * sizeof(double));
    }

private:
    std::unique_ptr<NetworkPass> passOver(const LabelledRows& rows, const Vector& targets,
                                          const std::stop_token& stop) const {
        return std::make_unique<NetworkPass>(shape_, rowsForKernels(rows.matrix, targets, *targets_.loss),
                                             stop);
    }

    Measurement measureOne(const Vector& w, MeasureRequest request, const std::stop_token& stop) const {
        Measurement result;
        if (request.gradientNorm) {
            result = Problem::measure({&w, 1}, request, stop)[0];
        } else if (request.objective) {
            const double loss = passOver(data_->train, targets_.train, stop)->score(allRows(), w).loss;
            result.objective = loss / real(rows()) + penalty(w);
        }
        if (request.test && definition().testRows > 0) {
            const auto [loss, errors] = passOver(data_->test, targets_.test, stop)->score(allTestRows(), w);
            result.testLoss = loss / real(definition().testRows);
            result.testError = definition().classifies ? errors / real(definition().testRows) : notANumber;
        }
        return result;
    }

    double findFullSmoothness(const std::stop_token& stop) const override {
        return curvatureAtStart(*this, allRows(), stop) + l2();
    }

    std::shared_ptr<const Dataset> data_;
    Targets targets_;
    NetworkShape shape_;
};

std::shared_ptr<const Problem> makeNetwork(ProblemParts parts, const Options& options,
                                           const std::stop_token& stop) {
    if (options.given("start")) {
        options.refuse("start", "a network starts at random, from each repeat's seed");
    }
    Problem::Definition& definition = parts.definition;
    const NetworkShape shape{definition.features, options.size("hidden"), parts.targets.scores};
    constexpr double vectorsHeld = 50; // By the search for F*, with its curvature pairs, and by one run.
    requireMemory(vectorsHeld * real(shape.dimension() * sizeof(double)),
                  parts.data->name + ": working on " + counted(shape.dimension(), "weight"));
    if (largestSquaredNorm(*parts.data, parts.targets.train) == 0) {
        throw InputError(parts.data->name + ": every feature is zero, so there is nothing to fit");
    }
    definition.dimension = shape.dimension();
    definition.penalised = shape.hiddenBiases();
    definition.estimatesSmoothness = true;
    definition.convexity = chosenConvexity(options, definition.l2);
    definition.start = randomStart(shape, 0); // Where L is estimated and the search for F* begins.
    auto problem = std::make_shared<NetworkProblem>(std::move(parts), shape, stop);
    if (!(problem->smoothness() > 0 && problem->smoothness() < infinity)) {
        options.refuse("model", "the loss has no curvature at the start that a step could be chosen by");
    }
    return problem;
}

} // namespace

ModelKind networkModel() {
    return {.name = "network",
            .formula = "z = Vᵀtanh(Wᵀa + c) + e, whose biases c and e need no intercept and have no penalty",
            .parameters = {{.key = "hidden",
                            .title = "Hidden units",
                            .kind = Kind::Integer,
                            .fallback = 32,
                            .range = Range::between(1, 10'000),
                            .help = "The tanh units in the network's hidden layer.",
                            .advanced = true}},
            .make = makeNetwork};
}

} // namespace crescendo
