#include "core/problems/optimum/block_inverse.h"
#include "core/problems/optimum/optimum.h"
#include "core/solve.h"
#include "core/support/random.h"
#include "core/support/text.h"
#include "tests/support/files.h"
#include "tests/support/suite.h"

namespace crescendo::test {

class OptimumTest : public QObject {
    Q_OBJECT

    /// Seven overlapping classes, on columns that are nearly collinear and whose scales span ten orders.
    static std::string rawRows() {
        Random random(1, Stream::Probe);
        std::string text;
        for (int i = 0; i < 700; ++i) {
            const double size = 5e4 + 4e3 * (i % 7 + random.normal());
            text += joined({formatExact(size), formatExact(1.01 * size + 30 * random.normal()),
                            formatExact(std::sqrt(size) + random.normal()),
                            formatExact(1e-5 * (i % 3 + random.normal())),
                            formatExact(0.98 + 1e-3 * random.normal()), "c" + std::to_string(i % 7)},
                           ",") +
                    "\n";
        }
        return writeFile("raw.csv", QByteArray::fromStdString(text)).toStdString();
    }

private slots:
    void rawColumnsAreCertified() {
        const std::string path = rawRows();
        for (const bool intercept : {false, true}) {
            const auto problem = loadProblem({{"path", path}}, {{"intercept", intercept}});
            const Optimum optimum = findOptimum(*problem);
            QVERIFY(optimum.certified());
            VERIFY_BELOW(optimum.errorBound, 1e-13);
            VERIFY_BELOW(
                problem->measure({&optimum.weights, 1}, {.objective = true, .gradientNorm = true}, {})[0]
                    .gradientNorm,
                1e-7);
        }
    }

    void withoutAPenaltyTheOptimumDoesNotDependOnTheScales() {
        const std::string path = rawRows();
        const auto optimum = [&](const char* scale) {
            return findOptimum(
                       *loadProblem({{"path", path}, {"scale", scale}}, {{"l2", 0}, {"intercept", true}}))
                .value;
        };
        VERIFY_CLOSE(optimum("none"), optimum("standardize"), 1e-11);
    }

    void theBlockOfOneClassOnAllRowsInvertsTheHessian() {
        const auto problem = loadProblem({{"generator", "two-gaussians"}, {"rows", 300}, {"features", 4}},
                                         {{"l2", 0}, {"intercept", true}});
        const Vector direction{1, -2, 3, 0.5, -1};
        const auto curvature = problem->curvatureAt({0.1, 0.2, -0.3, 0, 0.4}, {});
        Vector back(5);
        BlockInverse::of(*problem, *curvature, 300, 0, {})->apply(curvature->times(direction), back);
        VERIFY_BELOW(relativeError(back, direction), 1e-10);
    }
};

CRESCENDO_SUITE(OptimumTest)

} // namespace crescendo::test

#include "optimum_test.moc"
