// The network against its formula written out, and against differences of that.
#include "core/kernels/instruction_set.h"
#include "core/problems/losses/losses.h"
#include "tests/core/literal.h"
#include "tests/support/suite.h"

namespace crescendo::test {
namespace {

Settings networkOf(std::size_t hidden) {
    return {{"model", "network"}, {"hidden", real(hidden)}};
}

/// ℓ(Vᵀtanh(Wᵀa + c) + e), where w is W, V, c and e in turn.
double networkLoss(const Toy& toy, std::size_t hidden, std::size_t row, const Vector& w) {
    const std::size_t features = toy.spec().features;
    const std::size_t outputs = toy.classes();
    const std::size_t biases = (features + outputs) * hidden;
    Vector z(w.end() - static_cast<std::ptrdiff_t>(outputs), w.end());
    for (std::size_t unit = 0; unit < hidden; ++unit) {
        double input = w[biases + unit];
        for (std::size_t j = 0; j < features; ++j) {
            input += toy.data()->train.matrix.at(row, j) * w[j * hidden + unit];
        }
        for (std::size_t c = 0; c < outputs; ++c) {
            z[c] += std::tanh(input) * w[features * hidden + unit * outputs + c];
        }
    }
    return toy.lossAt(row, z);
}

} // namespace

class NetworkTest : public QObject {
    Q_OBJECT

private slots:
    void cleanup() { kernels::useInstructionSet(kernels::instructionSets().front()); }

    void valuesAndGradientsFollowTheFormula() {
        for (const std::string& instructionSet : kernels::instructionSets()) {
            kernels::useInstructionSet(instructionSet);
            for (const LossKind& loss : lossKinds()) {
                for (const std::size_t hidden : {1U, 8U, 11U, 16U}) {
                    const Toy toy(
                        {.loss = loss.name, .rows = 71, .features = 5, .density = 0.7, .sparse = hidden > 8},
                        networkOf(hidden));
                    const Problem& problem = toy.problem();
                    const auto total = [&](const Vector& w) {
                        double sum = 0;
                        for (const RowIndex row : problem.allRows()) {
                            sum += networkLoss(toy, hidden, row, w);
                        }
                        return sum;
                    };
                    const Vector w = 3 * problem.startingPoint(1);
                    const Vector v = problem.startingPoint(2);
                    Vector gradient(w.size());
                    VERIFY_CLOSE(problem.evaluator({})->add(problem.allRows(), w, gradient, nullptr) /
                                     total(w),
                                 1, 1e-13);
                    VERIFY_CLOSE((total(w + 1e-6 * v) - total(w - 1e-6 * v)) / 2e-6, dot(gradient, v), 1e-6);
                    const Vector covered(w.begin(),
                                         w.end() - static_cast<std::ptrdiff_t>(hidden + toy.classes()));
                    VERIFY_CLOSE(problem.measure({&w, 1}, {.objective = true}, {})[0].objective,
                                 total(w) / 71 + 0.05 * dot(covered, covered), 1e-12);
                }
            }
        }
    }

    void squaredNormsAreThoseOfTheRowsGradients() {
        const Toy toy({.loss = "multinomial"}, networkOf(5));
        const Vector w = toy.problem().startingPoint(1);
        const auto evaluator = toy.problem().evaluator({});
        double expected = 0;
        for (const RowIndex row : toy.problem().allRows()) {
            Vector gradient(w.size());
            evaluator->add({&row, 1}, w, gradient, nullptr);
            expected += dot(gradient, gradient);
        }
        Vector sum(w.size());
        double squaredNorms = 0;
        evaluator->add(toy.problem().allRows(), w, sum, &squaredNorms);
        VERIFY_CLOSE(squaredNorms / expected, 1, 1e-13);
    }

    void allRunsOfARepeatShareTheirStart() {
        const Toy toy({}, networkOf(4));
        const auto startOf = [&](const char* keys, std::uint64_t seed) {
            return Trial(toy.problem(), runFrom(keys), seed).weights();
        };
        QCOMPARE(startOf("method='sgd'", 1), startOf("method='lbfgs'", 1));
        QCOMPARE(startOf("method='sgd'", 1), startOf("method='saga'", 1));
        QVERIFY(startOf("method='sgd'", 1) != startOf("method='sgd'", 2));
    }

    void keysThatDoNotGoWithTheModelAreRefused() {
        VERIFY_CONTAINS(refusalOf([] { Toy({}, {{"hidden", 4}}); }), "only with model = \"network\"");
        VERIFY_CONTAINS(refusalOf([] { Toy({}, {{"model", "network"}, {"start", Value::List{1}}}); }),
                        "at random");
    }
};

CRESCENDO_SUITE(NetworkTest)

} // namespace crescendo::test

#include "network_test.moc"
