#include "core/kernels/instruction_set.h"
#include "core/problems/models/sample_derivatives.h"
#include "core/problems/optimum/optimum.h"
#include "core/problems/optimum/statistical_accuracy.h"
#include "core/solve.h"
#include "core/support/eigen_view.h"
#include "core/support/random.h"
#include "core/support/text.h"
#include "tests/core/literal.h"
#include "tests/support/files.h"
#include "tests/support/suite.h"

#include <Eigen/QR>

namespace crescendo::test {
namespace {

using Square = Eigen::MatrixXd;

/// Of the mean loss over some rows, by central differences of the literal gradient.
Square differencedHessian(const Toy& toy, RowSpan rows, const Vector& w) {
    constexpr double width = 1e-5;
    Square hessian(w.size(), w.size());
    for (std::size_t j = 0; j < w.size(); ++j) {
        Vector offset = toy.zeros();
        offset[j] = width;
        const Vector change = toy.meanGradient(rows, w + offset) - toy.meanGradient(rows, w - offset);
        hessian.col(eigenSize(j)) = view(change) / (2 * width);
    }
    return hessian;
}

/// 1 for each weight that the penalty covers, and 0 for an intercept.
Vector penalisedWeights(const Toy& toy) {
    return 1 / toy.spec().l2 * toy.ridge(Vector(toy.zeros().size(), 1));
}

Square pseudoInverse(const Square& matrix) {
    Eigen::CompleteOrthogonalDecomposition<Square> decomposition;
    return decomposition.setThreshold(1e-8).compute(matrix).pseudoInverse();
}

/// ½·trace(H⁺Σ), term by term.
double literalConstant(const Toy& toy, const Vector& w) {
    const RowSpan all = toy.problem().allRows();
    Square hessian = differencedHessian(toy, all, w);
    const Vector penalised = penalisedWeights(toy);
    hessian.diagonal() += toy.spec().l2 * view(penalised);
    const Vector mean = toy.meanGradient(all, w);
    Square covariance = Square::Zero(hessian.rows(), hessian.cols());
    for (std::size_t i = 0; i < toy.rows(); ++i) {
        const Vector centred = toy.rowGradient(i, w) - mean;
        covariance += view(centred) * view(centred).transpose() / real(toy.rows());
    }
    return (pseudoInverse(hessian) * covariance).trace() / 2;
}

std::vector<ToySpec> smoothToys() {
    std::vector<ToySpec> specs;
    for (const char* loss : {"logistic", "squared", "multinomial"}) {
        for (const bool sparse : {false, true}) {
            for (const bool intercept : {false, true}) {
                specs.push_back({.loss = loss,
                                 .rows = 203,
                                 .features = 9,
                                 .density = 0.5,
                                 .sparse = sparse,
                                 .l2 = 0.01,
                                 .intercept = intercept});
            }
        }
    }
    return specs;
}

} // namespace

class NewtonTest : public QObject {
    Q_OBJECT

private slots:
    void cleanup() { kernels::useInstructionSet(kernels::instructionSets().front()); }

    void theHessianOfASampleIsTheGradientsDerivative() {
        const std::vector<RowIndex> rows{5, 0, 17, 200, 33, 8, 9, 101, 64, 2, 150};
        for (const ToySpec& spec : smoothToys()) {
            const Toy toy(spec);
            const Vector w = toy.randomWeights(1);
            const Vector direction = toy.randomWeights(2);
            const Square wanted = differencedHessian(toy, rows, w);
            for (const std::string& set : kernels::instructionSets()) {
                kernels::useInstructionSet(set);
                const auto derivatives = sampleDerivativesOf(toy.problem(), {});
                Vector gradient = toy.zeros();
                derivatives->add(rows, w, gradient, nullptr);
                derivatives->select(rows);
                const Vector entries = derivatives->hessian();
                const Eigen::Map<const Square> whole(entries.data(), wanted.rows(), wanted.cols());
                VERIFY_BELOW((whole - wanted).norm(), 1e-8 * wanted.norm());
                const Vector product = derivatives->times(direction);
                VERIFY_BELOW((view(product) - wanted * view(direction)).norm(), 1e-7 * wanted.norm());
                const Vector diagonal = derivatives->diagonal();
                VERIFY_BELOW((view(diagonal) - wanted.diagonal()).norm(), 1e-8 * wanted.norm());
            }
        }
    }

    void eachStepIsNewtonsOnItsSample() {
        for (const ToySpec& spec : smoothToys()) {
            const Toy toy(spec);
            const Vector penalised = penalisedWeights(toy);
            for (const char* method : {"newton", "growing-newton"}) {
                Trial trial(toy.problem(), {{"method", method}});
                for (int k = 0; k < 5 && !trial.solver->stopReason(); ++k) {
                    const Vector w = trial.weights();
                    const std::vector<RowIndex> rows = trial.stepOnce().log.back().rows;
                    const double l2 =
                        rows.size() < spec.rows ? std::max(spec.l2, 1 / real(rows.size())) : spec.l2;
                    Square hessian = differencedHessian(toy, rows, w);
                    hessian.diagonal() += l2 * view(penalised);
                    const Vector gradient = toy.meanGradient(rows, w) + l2 / spec.l2 * toy.ridge(w);
                    const Vector move = trial.weights() - w;
                    const double step = trial.solver->progress().step;
                    // Conjugate gradients leave a residual of a tenth, in the norm of their preconditioner.
                    const bool mayIterate = spec.loss == "multinomial";
                    VERIFY_BELOW((hessian * view(move) + step * view(gradient)).norm(),
                                 (mayIterate ? 0.2 : 1e-6) * view(gradient).norm() + 1e-14);
                }
            }
        }
    }

    void theSamplesDoubleAndHoldOneAnother() {
        const Toy toy({.rows = 400, .features = 3});
        Trial trial(toy.problem(), {{"method", "growing-newton"}});
        trial.runTo({.iterations = 6});
        std::vector<std::size_t> sizes;
        std::vector<RowIndex> earlier;
        for (LogLine line : trial.log) {
            std::ranges::sort(line.rows);
            QVERIFY(std::ranges::includes(line.rows, earlier));
            sizes.push_back(line.rows.size());
            earlier = line.rows;
        }
        QCOMPARE(sizes, (std::vector<std::size_t>{25, 50, 100, 200, 400, 400}));
    }

    void anyScheduleSetsTheSamples() {
        const Toy toy({.rows = 400, .features = 3});
        Trial trial(toy.problem(), runFrom("method='growing-newton'; schedule={kind='constant', size=30}"));
        QCOMPARE(trial.runTo({.iterations = 3}).log.back().rows.size(), 30U);
    }

    void theHessianCountsByItsMultiplications() {
        // Two sweeps, at the start and at the trial point; 55 products for each row; a factor of 10³/6; and
        // 20 multiplications in a gradient.
        const Toy toy({.loss = "squared", .rows = 600, .features = 10});
        Trial trial(toy.problem(), {{"method", "newton"}});
        QCOMPARE(trial.stepOnce().solver->progress().gradients,
                 std::llround(2 * 600 + (600 * 55 + 1000.0 / 6) / 20));
    }

    void everyLinearModelConvergesUntuned() {
        std::vector<ToySpec> specs = smoothToys();
        specs.push_back({.loss = "squared-hinge", .rows = 300});
        specs.push_back({.loss = "huber", .rows = 300, .intercept = true});
        specs.push_back({.rows = 150, .features = 700, .density = 0.02, .sparse = true, .l2 = 1e-3});
        for (const ToySpec& spec : specs) {
            const Toy toy(spec);
            Trial trial(toy.problem(), {{"method", "growing-newton"}});
            trial.runTo({.iterations = 30});
            QVERIFY2(trial.solver->stopReason() == StopReason::Converged, spec.loss.c_str());
            VERIFY_BELOW(norm(toy.gradient(trial.weights())), 1e-8);
        }
    }

    void anL1PenaltyIsRefused() {
        const Toy toy({.l1 = 0.01});
        VERIFY_CONTAINS(refusalOf([&] { planRun(toy.problem(), {{"method", "newton"}}, {}); }), "smooth");
    }

    void theStatisticalAccuracyIsExactOnNarrowData() {
        for (const ToySpec& spec : smoothToys()) {
            const Toy toy(spec);
            const Vector optimum = findOptimum(toy.problem()).weights;
            VERIFY_CLOSE(statisticalConstant(toy.problem(), optimum) / literalConstant(toy, optimum), 1,
                         1e-5);
        }
    }

    void theStatisticalAccuracyIsCloseOnWideData() {
        // With the squared loss and no intercept, the rows' Gram matrix gives the trace in n × n arithmetic.
        const Toy toy({.loss = "squared", .rows = 60, .features = 1500, .density = 0.02, .sparse = true});
        const Vector optimum = findOptimum(toy.problem()).weights;
        const Eigen::Index n = eigenSize(toy.rows());
        Square rows(n, optimum.size());
        Square gradients(n, optimum.size());
        for (std::size_t i = 0; i < toy.rows(); ++i) {
            const Vector gradient = toy.rowGradient(i, optimum);
            const Vector change = gradient - toy.rowGradient(i, optimum - gradient); // x·xᵀg, along x.
            gradients.row(eigenSize(i)) = view(gradient);
            rows.row(eigenSize(i)) = view(gradient).normalized() * std::sqrt(norm(change) / norm(gradient));
        }
        const Square centred = gradients.rowwise() - gradients.colwise().mean();
        const double l2 = toy.spec().l2;
        const Square gram = rows * rows.transpose() + real(toy.rows()) * l2 * Square::Identity(n, n);
        const Square cross = rows * centred.transpose();
        const double trace =
            (centred.squaredNorm() - (cross.transpose() * pseudoInverse(gram) * cross).trace()) /
            (l2 * real(toy.rows()));
        VERIFY_CLOSE(statisticalConstant(toy.problem(), optimum) / (trace / 2), 1, 0.15);
    }

    void theNoiseOfTheTestLossIsItsScatterOverTestSets() {
        Random random(1, Stream::Probe);
        std::string text;
        for (int i = 0; i < 2000; ++i) {
            text += formatExact(random.normal()) + "," + std::to_string(i % 2) + "\n";
        }
        const std::string path = writeFile("noise.csv", QByteArray::fromStdString(text)).toStdString();
        const Vector w{0.7};
        Eigen::ArrayXd losses(200);
        Eigen::ArrayXd noises(200);
        for (Eigen::Index seed = 0; seed < losses.size(); ++seed) {
            const auto problem =
                loadProblem({{"path", path}, {"test_fraction", 0.05}}, {}, static_cast<std::uint64_t>(seed));
            losses[seed] = problem->measure({&w, 1}, {.test = true}, {})[0].testLoss;
            noises[seed] = testLossNoise(*problem, w);
        }
        VERIFY_CLOSE(noises.mean() / std::sqrt((losses - losses.mean()).square().mean()), 1, 0.15);
    }
};

CRESCENDO_SUITE(NewtonTest)

} // namespace crescendo::test

#include "newton_test.moc"
