#include "core/data/loading/load.h"
#include "core/kernels/instruction_set.h"
#include "core/problems/losses/losses.h"
#include "core/problems/models/make_problem.h"
#include "core/problems/optimum/optimum.h"
#include "core/problems/optimum/statistical_accuracy.h"
#include "core/support/eigen_view.h"
#include "tests/core/literal.h"
#include "tests/support/files.h"
#include "tests/support/suite.h"

#include <Eigen/Eigenvalues>

namespace crescendo::test {
namespace {

std::shared_ptr<const Problem> problemOf(const QByteArray& rows, const Settings& settings,
                                         const QByteArray& testRows = {}) {
    Settings data{{"path", writeFile("rows", rows).toStdString()}};
    if (!testRows.isEmpty()) {
        data.set("test_path", writeFile("test", testRows).toStdString());
    }
    return makeProblem(loadDataset(data, 0), settings);
}

/// By differences of the literal gradient, which are exact for least squares.
Eigen::MatrixXd hessianOf(const Toy& toy) {
    const Eigen::Index size = eigenSize(toy.zeros().size());
    Eigen::MatrixXd hessian(size, size);
    for (std::size_t j = 0; j < toy.zeros().size(); ++j) {
        Vector unit = toy.zeros();
        unit[j] = 1;
        hessian.col(eigenSize(j)) = view(toy.gradient(unit) - toy.gradient(toy.zeros()));
    }
    return hessian;
}

} // namespace

class ProblemsTest : public QObject {
    Q_OBJECT

private slots:
    void cleanup() { kernels::useInstructionSet(kernels::instructionSets().front()); }

    void valuesAndDerivativesOnEveryInstructionSet() {
        const std::string fallback = kernels::instructionSets().back();
        QVERIFY(fallback == "portable" || fallback == "NEON"); // Every 64-bit Arm processor has NEON.
        for (const std::string& instructionSet : kernels::instructionSets()) {
            kernels::useInstructionSet(instructionSet);
            QCOMPARE(kernels::activeInstructionSet(), instructionSet);
            const std::map<std::string, std::size_t> widths{{"AVX-512", 8}, {"AVX2", 4}, {"NEON", 2}};
            QVERIFY(instructionSet == "portable" || kernels::activeLanes() == widths.at(instructionSet));
            for (const LossKind& loss : lossKinds()) {
                for (const std::size_t features : {1U, 7U, 8U, 19U, 70U}) {
                    const Toy toy({.loss = loss.name,
                                   .rows = 150,
                                   .features = features,
                                   .density = 0.6,
                                   .sparse = features % 3 == 1,
                                   .intercept = features > 7});
                    const Vector w = toy.randomWeights(1);
                    const Vector v = toy.randomWeights(2);
                    Vector gradient = toy.zeros();
                    const double sum =
                        toy.problem().evaluator({})->add(toy.problem().allRows(), w, gradient, nullptr);
                    toy.problem().finishGradient(gradient, 150, w);
                    VERIFY_CLOSE((sum / 150 + toy.problem().penalty(w)) / toy.objective(w), 1, 1e-14);
                    VERIFY_BELOW(relativeError(gradient, toy.gradient(w)), 1e-13);
                    VERIFY_CLOSE((toy.objective(w + 1e-5 * v) - toy.objective(w - 1e-5 * v)) / 2e-5,
                                 dot(gradient, v), 1e-7);
                    const Vector bend = 1 / 2e-5 * (toy.gradient(w + 1e-5 * v) - toy.gradient(w - 1e-5 * v));
                    VERIFY_BELOW(
                        relativeError(toy.problem().curvatureAt(w, {})->times(v) + toy.ridge(v), bend), 1e-7);
                    const Measurement measured =
                        toy.problem().measure({&w, 1}, {.gradientNorm = true}, {})[0];
                    VERIFY_CLOSE(measured.objective / toy.objective(w), 1, 1e-14);
                    VERIFY_CLOSE(measured.gradientNorm / norm(gradient), 1, 1e-13);
                    VERIFY_CLOSE(toy.problem().smoothness(), toy.smoothness(), 1e-13);
                }
            }
        }
    }

    void aMeasurementDoesNotDependOnItsNeighbours() {
        for (const auto& [loss, sparse] :
             {std::pair("logistic", false), std::pair("logistic", true), std::pair("multinomial", false)}) {
            const Toy toy({.loss = loss, .rows = 301, .sparse = sparse, .intercept = true});
            std::vector<Vector> iterates{Vector(toy.problem().dimension(), notANumber)};
            for (std::uint64_t seed = 0; seed < 50; ++seed) {
                iterates.push_back(toy.randomWeights(seed));
            }
            const auto together = toy.problem().measure(iterates, {.gradientNorm = true}, {});
            for (std::size_t i = 1; i < iterates.size(); ++i) {
                const Measurement alone =
                    toy.problem().measure({&iterates[i], 1}, {.gradientNorm = true}, {})[0];
                QVERIFY(alone.objective == together[i].objective &&
                        alone.gradientNorm == together[i].gradientNorm);
            }
        }
    }

    void extremeScoresNeitherOverflowNorVanish() {
        const auto problem = problemOf("+1 1:1\n-1 1:-1\n", {{"l2", 0}});
        const auto valueAt = [&](double w) {
            return problem->measure(std::vector<Vector>{{w}}, {.objective = true}, {})[0].objective;
        };
        QCOMPARE(valueAt(-1e30), 1e30);
        QCOMPARE(valueAt(-800), 800.0);
        VERIFY_CLOSE(valueAt(200) / std::exp(-200), 1, 1e-14);
        QVERIFY(valueAt(1e30) == 0);
    }

    void leastSquaresMatchesItsClosedForm() {
        const Toy toy({.loss = "squared", .rows = 200, .l2 = 0.01});
        const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> hessian(hessianOf(toy));
        VERIFY_CLOSE(toy.problem().convexity(), hessian.eigenvalues().minCoeff(), 1e-12);
        VERIFY_CLOSE(toy.problem().fullSmoothness(), hessian.eigenvalues().maxCoeff(), 1e-10);
        Vector exact = toy.zeros();
        view(exact) =
            -hessian.eigenvectors() * (hessian.eigenvectors().transpose() * view(toy.gradient(toy.zeros())))
                                          .cwiseQuotient(hessian.eigenvalues());
        const Optimum optimum = findOptimum(toy.problem());
        QCOMPARE(optimum.certificate, Optimum::Certificate::StrongConvexity);
        VERIFY_BELOW(relativeError(optimum.weights, exact), 1e-8);
        VERIFY_CLOSE(optimum.value, toy.objective(exact), 1e-15);
    }

    void theOptimumMeetsItsConditions() {
        for (const LossKind& loss : lossKinds()) {
            for (unsigned variant = 0; variant < 8; ++variant) {
                const Toy toy({.loss = loss.name,
                               .rows = 150,
                               .features = 20,
                               .density = 0.4,
                               .sparse = true,
                               .l2 = (variant & 1U) != 0 ? 1e-3 : 0,
                               .l1 = (variant & 2U) != 0 ? 0.01 : 0,
                               .intercept = (variant & 4U) != 0});
                const Optimum optimum = findOptimum(toy.problem());
                QVERIFY2(optimum.certified(),
                         qPrintable(QString("%1 %2").arg(loss.name.c_str()).arg(variant)));
                // A point is optimal if a proximal gradient step leaves it where it is.
                VERIFY_BELOW(
                    norm(toy.step(optimum.weights, toy.gradient(optimum.weights), 1) - optimum.weights),
                    1e-8);
                QCOMPARE(std::ranges::count(optimum.weights, 0.0) > 0, toy.spec().l1 > 0);
            }
        }
    }

    void separableDataWithoutAPenaltyAreNotCertified() {
        QVERIFY(!findOptimum(*problemOf("+1 1:1\n-1 1:-1\n", {{"l2", 0}})).certified());
        const Optimum withIntercept =
            findOptimum(*problemOf("+1 1:0\n+1 1:0\n+1 1:0\n-1 1:0\n", {{"intercept", true}}));
        QCOMPARE(withIntercept.certificate, Optimum::Certificate::NewtonDecrement);
        VERIFY_CLOSE(withIntercept.weights[1], std::log(3), 1e-9);
    }

    void huberFindsAnInterceptFarFromTheStart() {
        const auto problem = problemOf("1000.5 1:0\n1001 1:0\n1001.5 1:0\n5000 1:0\n",
                                       {{"loss", "huber"}, {"delta", 2}, {"intercept", true}});
        const Optimum optimum = findOptimum(*problem);
        QVERIFY(optimum.certified());
        // Three residuals balance the outlier's slope of δ.
        VERIFY_CLOSE(optimum.weights[1], 1001 + 2.0 / 3, 1e-7);
    }

    void statisticalAccuracyOfLeastSquaresIsHalfTheNoisePerWeight() {
        const auto data = loadDataset(
            {{"generator", "conditioned-regression"}, {"rows", 5000}, {"features", 60}, {"noise", 2}}, 1);
        const auto problem = makeProblem(data, {{"l2", 0}});
        VERIFY_CLOSE(statisticalConstant(*problem, findOptimum(*problem).weights), 0.5 * 4 * 60, 25);
    }

    void theGreaterLabelIsPositive() {
        for (const char* rows : {"2 1:1\n1 1:-1\n", "0 1:-1\n1.0 1:1\n", "x,y\n-1,no\n1,yes\n"}) {
            VERIFY_CLOSE(findOptimum(*problemOf(rows, {{"l2", 1}})).weights[0], 0.401058, 1e-6);
        }
    }

    void testLossAndErrorHaveNoPenalty() {
        const auto problem =
            problemOf("+1 1:1\n-1 1:-1\n", {{"l2", 5}}, "+1 1:2\n+1 1:-1\n-1 1:-3 2:9\n+1 1:1\n");
        const Measurement measured = problem->measure(std::vector<Vector>{{1.0}}, {.test = true}, {})[0];
        QCOMPARE(measured.testError, 0.25);
        QCOMPARE(measured.testLoss,
                 std::log((1 + std::exp(-2)) * (1 + std::exp(1)) * (1 + std::exp(-3)) * (1 + std::exp(-1))) /
                     4);
    }

    void theLossFollowsTheLabels() {
        QCOMPARE(problemOf("0.5 1:1\n1.5 1:2\n2.5 1:3\n", {})->definition().loss, "squared");
        QCOMPARE(problemOf(QByteArray("1 1:1\n2 1:2\n3 1:3\n").repeated(2), {})->definition().loss,
                 "multinomial");
        QCOMPARE(
            problemOf("1 1:1\n2 1:2\n3 1:3\n", {{"loss", "multinomial"}, {"start", Value::List{1, 2, 3}}})
                ->definition()
                .start,
            (Vector{1, 2, 3}));
    }

    void unsuitableProblemsAreRefused() {
        const auto refusal = [](const char* rows, const Settings& settings, const char* test = "") {
            return refusalOf([&] { problemOf(rows, settings, test); });
        };
        VERIFY_CONTAINS(refusal("1 1:1\n1 1:2\n", {}), "two classes");
        VERIFY_CONTAINS(refusal("1 1:1\n2 1:2\n3 1:2\n", {{"loss", "logistic"}}), "multinomial");
        VERIFY_CONTAINS(refusal("1 1:1\n2 1:2\n", {{"loss", "logistic"}}, "0 1:1\n"),
                        "only in the test rows");
        VERIFY_CONTAINS(refusal("1 1:1\n2 1:2\n", {{"delta", 2}}), "only with loss = \"huber\"");
        VERIFY_CONTAINS(refusal("1 1:1\n2 1:1e200\n", {}), "row 2");
        VERIFY_CONTAINS(refusal("1 1:1\n2 1:2\n", {{"start", Value::List{1, 2}}}), "has 2 numbers");
        VERIFY_CONTAINS(refusal("1 1:1\n2 1:2\n", {{"l2", "1/L"}}), "only n and d");
    }
};

CRESCENDO_SUITE(ProblemsTest)

} // namespace crescendo::test

#include "problems_test.moc"
