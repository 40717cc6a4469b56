#include "core/run/session.h"
#include "core/solve.h"
#include "tests/core/experiments.h"
#include "tests/support/suite.h"

namespace crescendo::test {

class SolveTest : public QObject {
    Q_OBJECT

private slots:
    void itGivesTheFirstRepeatOfTheSameExperiment() {
        for (const char* run :
             {"method='egr'; step='tune'", "method='hybrid-lbfgs'", "method='sgd'; step=1e9"}) {
            const Experiment experiment =
                experimentFrom("seed=5;" + std::string(smallData) + "[budget]; passes=3; [[run]];" + run);
            const Results results = runExperiment(experiment, {.keepsWeights = true});
            const Solution solution = solve(*loadProblem(experiment.data, experiment.problem, 5),
                                            {experiment.runs[0], experiment.budget, 5});
            QCOMPARE(solution.weights, firstRun(results).weights);
            QCOMPARE(solution.trace.size(), firstRun(results).trace.size());
            QVERIFY(solution.stop == firstRun(results).stop &&
                    solution.objective == firstRun(results).last.objective);
        }
    }

    void wrongSettingsAreNamed() {
        const auto problem = loadProblem({{"generator", "line"}});
        VERIFY_CONTAINS(refusalOf([&] { solve(*problem, {{{"method", "sag"}, {"stpe", 1}}}); }), "stpe");
        VERIFY_CONTAINS(
            refusalOf([&] { solve(*problem, {{{"method", "sag"}, {"step", Value::List{1, 2}}}}); }), "step");
        VERIFY_CONTAINS(refusalOf([&] { solve(*problem, {{{"method", "sag"}}, {{"passes", -1}}}); }),
                        "passes");
    }
};

CRESCENDO_SUITE(SolveTest)

} // namespace crescendo::test

#include "solve_test.moc"
