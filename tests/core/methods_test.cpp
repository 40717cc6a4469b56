// What the methods promise beyond their formulas.
#include "core/problems/optimum/optimum.h"
#include "tests/core/allocations.h"
#include "tests/core/literal.h"
#include "tests/support/suite.h"

#include <set>

namespace crescendo::test {
namespace {

Settings defaultRun(const Method& method) {
    Settings run{{"method", method.name}};
    if (method.name == "streaming-svrg") {
        run.set("start", 3);
    }
    return run;
}

/// The gradient estimate of the next iteration, read off the step that it causes.
Vector nextEstimate(const Toy& toy, Trial& trial) {
    const Vector before = trial.weights();
    const Vector after = trial.stepOnce().weights();
    return 1 / trial.solver->progress().step * (before - after) - toy.ridge(before);
}

struct Enumeration {
    double variance = 0;
    double bias = 0;
    EstimateError reported;
};

/// Runs many seeds, keeps those whose first iterations took the same rows, and so sees every way that the
/// next iteration can go from that one state. All are equally likely.
Enumeration enumerate(const Toy& toy, const std::string& keys, std::int64_t iterations, std::size_t ways) {
    const Settings run = runFrom(keys);
    Trial first(toy.problem(), run);
    first.runTo({.iterations = iterations});
    std::map<std::set<RowIndex>, Vector> estimates;
    for (std::uint64_t seed = 0; estimates.size() < ways && seed < 200'000; ++seed) {
        Trial trial(toy.problem(), run, seed);
        if (trial.runTo({.iterations = iterations}).log == first.log) {
            const Vector estimate = nextEstimate(toy, trial);
            estimates[{trial.log.back().rows.begin(), trial.log.back().rows.end()}] = estimate;
        }
    }
    Vector mean = toy.zeros();
    for (const auto& [rows, estimate] : estimates) {
        mean = mean + 1 / real(ways) * estimate;
    }
    Enumeration result{.bias = norm(mean - toy.meanGradient(toy.problem().allRows(), first.weights())),
                       .reported = first.solver->estimateError()};
    for (const auto& [rows, estimate] : estimates) {
        result.variance += dot(estimate - mean, estimate - mean) / real(ways);
    }
    return result;
}

} // namespace

class MethodsTest : public QObject {
    Q_OBJECT

private slots:
    void catalogueIsComplete() {
        QCOMPARE(methods().size(), 22U);
        for (const Method& method : methods()) {
            QVERIFY(!method.title.empty() && !method.summary.empty() && !method.formula.empty() &&
                    !method.source.empty());
            for (const Parameter& parameter : std::span(method.parameters).subspan(1)) {
                QVERIFY2(!parameter.help.empty() && !parameter.title.empty(), parameter.key.c_str());
                QVERIFY2(parameter.fallback.empty() || parameter.fault(parameter.fallback).empty(),
                         parameter.key.c_str());
            }
        }
    }

    void cuttingTheWorkOrLookingChangesNothing() {
        for (const Method& method : methods()) {
            const double l1 = method.whyNoL1.empty() ? 0.003 : 0;
            const std::string classes = method.name == "point-saga" ? "logistic" : "multinomial";
            for (const ToySpec& spec : {ToySpec{.features = 90, .density = 0.1, .sparse = true},
                                        {.features = 90, .density = 0.1, .sparse = true, .l1 = l1},
                                        {.loss = classes, .features = 259}}) {
                const Toy toy(spec);
                Trial whole(toy.problem(), defaultRun(method));
                Trial pieces(toy.problem(), defaultRun(method));
                whole.runPasses(12);
                for (int piece = 1; piece <= 60; ++piece) {
                    pieces.runPasses(piece / 5.0).weights();
                    pieces.solver->estimateError();
                }
                QVERIFY2(whole.weights() == pieces.weights() && whole.log == pieces.log, method.name.c_str());
            }
        }
    }

    void aStrictLimitIsNeverPassedAndChangesNoIterate() {
        const Toy toy({.rows = 43});
        std::vector<Settings> runs{runFrom("method='saga'; table='gradient'; batch=2; chunk=3"),
                                   runFrom("method='egr'; chunk=4"),
                                   runFrom("method='dynasaga'; table='gradient'; start=3"),
                                   runFrom("method='dynasaga'; schedule={kind='norm-test'}"),
                                   runFrom("method='small-step-sag'; tolerance=1e-9")};
        std::ranges::transform(methods(), std::back_inserter(runs), defaultRun);
        for (const Settings& run : runs) {
            Trial strict(toy.problem(), run);
            const Progress& now = strict.solver->progress();
            for (Limit limit{.gradients = 5, .strict = true}; limit.gradients < 300; limit.gradients += 7) {
                while (!strict.solver->mayOvershoot(limit) && !strict.solver->stopReason()) {
                    const std::int64_t before = now.gradients;
                    strict.solver->advance(limit);
                    QVERIFY(now.gradients > before || strict.solver->stopReason());
                }
                strict.solver->advance(limit);
                QCOMPARE_LE(now.gradients, limit.gradients);
                // No anchor and no filling is left without its iteration.
                Trial free(toy.problem(), run);
                QCOMPARE(free.runTo({.iterations = now.iterations}).solver->progress().gradients,
                         now.gradients);
                QCOMPARE(free.weights(), strict.weights());
            }
            const std::string& name = run["method"].text();
            const bool searchesALine = name.ends_with("lbfgs") || name.ends_with("newton");
            QCOMPARE(now.iterations > 0, !searchesALine);
        }
    }

    void onlyAFullAnchorOfALinearModelIsRecalled() {
        const Toy toy({});
        const auto after = [&](const char* keys) {
            return Trial(toy.problem(), runFrom(keys)).runTo({.iterations = 10}).solver->progress();
        };
        QCOMPARE(after("method='svrg'").gradients, 60);
        QCOMPARE(after("method='svrg'").computed(), 50);
        QCOMPARE(after("method='growing-svrg'").recalled, 0);
        QCOMPARE(after("method='saga'").computed(), 10);
    }

    void iterationsDoNotAllocate() {
        for (const Method& method : methods()) {
            if (method.needsHessian) {
                continue; // Its few iterations each solve a linear system, beside which allocating costs
                          // nothing.
            }
            for (const bool sparse : {false, true}) {
                const Toy toy({.rows = 300, .density = 0.2, .sparse = sparse, .intercept = true});
                const auto solver = planRun(toy.problem(), defaultRun(method), {}).start({});
                const Limit limit{.gradients = 4000};
                const std::size_t before = allocationCount();
                while (!limit.reachedBy(solver->progress()) && !solver->stopReason()) {
                    solver->advance(limit);
                }
                QVERIFY2(allocationCount() == before, method.name.c_str());
            }
        }
    }

    void exactMethodsReachTheOptimum() {
        for (const char* loss : {"logistic", "squared", "multinomial"}) {
            const Toy toy({.loss = loss, .intercept = true});
            const Optimum optimum = findOptimum(toy.problem());
            for (const Method& method : methods()) {
                const bool suits = method.name != "point-saga" || toy.classes() == 1;
                if (suits && method.name != "sgd" && method.name != "streaming-svrg") {
                    const Vector w = Trial(toy.problem(), defaultRun(method)).runPasses(6000).weights();
                    QVERIFY2(toy.objective(w) - optimum.value < 1e-13, (method.name + " " + loss).c_str());
                }
            }
        }
    }

    void aTunedStepIsAMultipleOfTheMethodsOwnRule() {
        const Toy toy({});
        const auto weightsOf = [&](const std::string& keys, const Vector& steps, std::size_t column = 0) {
            return Trial(toy.problem(), runFrom("method='dynasaga'; start=4; " + keys), 1, steps)
                .runPasses(3)
                .solver->weights(column);
        };
        const double first = planRun(toy.problem(), runFrom("method='dynasaga'; start=4"), {}).step;
        QCOMPARE(weightsOf("step='tune'", {first}), weightsOf("step='auto'", {}));
        QCOMPARE(weightsOf("step='tune'", {2 * first}), weightsOf("step_scale=2", {}));
        VERIFY_BELOW(
            relativeError(weightsOf("step='tune'", {first, 2 * first}, 1), weightsOf("step_scale=2", {})),
            1e-13);
        QCOMPARE(weightsOf("step=0.1; step_scale=2", {}), weightsOf("step=0.2", {}));
        Trial constant(toy.problem(), runFrom("method='dynasaga'; start=4; step=0.1"));
        QCOMPARE(constant.runPasses(3).solver->progress().step, 0.1);
    }

    void aRunIsNamedAfterItsUpdateRule() {
        QCOMPARE(titleOf(runFrom("method='sgd'; update='plain'")).text, "SGD");
        QCOMPARE(titleOf(runFrom("method='sgd'; update='nesterov'")).text, "Nesterov");
        QCOMPARE(titleOf(runFrom("method='egr'; update='momentum'")).text, "EGR-exp + Momentum");
    }

    void egrReducesToKnownMethods() {
        const Toy toy({});
        const auto weightsOf = [&](const std::string& keys, double passes) {
            return Trial(toy.problem(), runFrom(keys + "; step=0.2")).runPasses(passes).weights();
        };
        const std::string none = "resample={kind='constant', size=0}";
        // One new row and none resampled is one shuffled pass of SGD.
        VERIFY_BELOW(relativeError(weightsOf("method='egr'; schedule={kind='constant', size=1}; " + none, 1),
                                   weightsOf("method='sgd'; sampling='shuffle'", 1)),
                     1e-14);
        // Growing batches of new rows are dynamic sampling.
        const std::string growing = "schedule={kind='linear', rate=1}; ";
        VERIFY_BELOW(
            relativeError(weightsOf("method='egr'; " + growing + none, 0.9),
                          weightsOf("method='growing-batch'; " + growing + "sampling='shuffle'", 0.9)),
            1e-14);
        QCOMPARE(weightsOf("method='egr'; direction='only-add'; " + growing + none, 0.9),
                 weightsOf("method='egr'; " + growing + none, 0.9));
        // All rows every time is gradient descent, in either direction.
        for (const std::string direction : {"sag", "saga"}) {
            VERIFY_BELOW(
                relativeError(weightsOf("method='egr'; schedule={kind='constant', size='n'}; direction='" +
                                            direction + "'",
                                        9),
                              weightsOf("method='gd'", 9)),
                1e-13);
        }
    }

    void sagaIsUnbiasedAndSagIsNot() {
        const Toy toy({.rows = 4, .features = 3});
        VERIFY_BELOW(enumerate(toy, "method='saga'", 3, 4).bias, 1e-13);
        QCOMPARE_GT(enumerate(toy, "method='sag'", 3, 4).bias, 1e-2);
    }

    void varianceAndBiasAreExact_data() {
        QTest::addColumn<QString>("keys");
        QTest::addColumn<int>("iterations");
        QTest::addColumn<int>("ways");
        const auto add = [](const char* keys, int iterations, int ways) {
            QTest::newRow(keys) << keys << iterations << ways;
        };
        add("method='sag'", 2, 5);
        add("method='saga'; batch=2", 1, 10);
        add("method='saga'; table='centred'", 2, 5);
        add("method='saga-init'", 2, 5);
        add("method='sag-init'", 2, 5);
        add("method='sgd'; batch=2; sampling='shuffle'", 1, 3);
        add("method='sgd'; batch=2; sampling='shuffle'; step=0.1", 2, 4);
        add("method='sgd'; sampling='cyclic'", 2, 1);
        add("method='growing-batch'; sampling='nested'", 1, 6);
        add("method='egr'; schedule={kind='constant', size=1}", 2, 6);
        add("method='egr'; schedule={kind='constant', size=1}; direction='sag'", 2, 6);
        add("method='dynasaga'; start=1", 2, 4);
        add("method='svrg'", 2, 5);
        add("method='growing-svrg'; inner=9", 2, 5);
        add("method='sarah'", 3, 5);
        add("method='mixed-svrg'; inner=9", 2, 5);
    }

    void varianceAndBiasAreExact() {
        QFETCH(const QString, keys);
        QFETCH(const int, iterations);
        QFETCH(const int, ways);
        const Toy toy({.rows = 5, .features = 3, .density = 0.8, .sparse = true, .intercept = true});
        const Enumeration exact =
            enumerate(toy, keys.toStdString(), iterations, static_cast<std::size_t>(ways));
        VERIFY_CLOSE(exact.reported.variance, exact.variance, 1e-12);
        VERIFY_CLOSE(exact.reported.bias, exact.bias, 1e-12);
    }

    void importanceSamplingKeepsTheMeanAndKnowsItsVariance() {
        const Toy toy({.rows = 6, .features = 2});
        const RowSpan all = toy.problem().allRows();
        Trial trial(toy.problem(), runFrom("method='sgd'; batch=2; sampling='importance'"));
        const Vector w = trial.stepOnce().weights();
        double variance = 0;
        for (const RowIndex i : all) {
            const Vector error = 1 / toy.importance(i) * toy.rowGradient(i, w) - toy.meanGradient(all, w);
            variance += toy.importance(i) / 6 * dot(error, error) / 2;
        }
        VERIFY_CLOSE(trial.solver->estimateError().variance, variance, 1e-14);
        VERIFY_BELOW(trial.solver->estimateError().bias, 1e-14);

        Vector counts(6);
        for (const LogLine& line : trial.runTo({.iterations = 30'000}).log) {
            for (const RowIndex i : line.rows) {
                ++counts[i];
            }
        }
        for (const RowIndex i : all) {
            const double expected = 10'000 * toy.importance(i);
            VERIFY_CLOSE(counts[i], expected, 4 * std::sqrt(expected));
        }
    }

    void smallStepsStayNearTheGradient() {
        for (const char* loss : {"logistic", "squared"}) {
            const Toy toy({.loss = loss, .rows = 12});
            Trial trial(toy.problem(), runFrom("method='small-step-sag'"));
            for (int k = 0; k < 1500; ++k) {
                const Vector w = trial.weights();
                const Vector a = nextEstimate(toy, trial) + toy.ridge(w);
                VERIFY_BELOW(norm(a - toy.gradient(w)), 0.5 * norm(toy.gradient(w)));
            }
        }
    }

    void smallStepsCertifyTheirStop() {
        const Toy toy({.rows = 30, .density = 0.3, .sparse = true});
        Trial trial(toy.problem(), runFrom("method='small-step-sag'; tolerance=1e-6"));
        QCOMPARE(trial.runPasses(1e5).solver->stopReason(), StopReason::Converged);
        VERIFY_BELOW(norm(toy.gradient(trial.weights())), 1e-6);
        QCOMPARE_GT(norm(toy.gradient(trial.weights())), 0.3e-6);
        VERIFY_CONTAINS(refusalOf([&] {
                            planRun(toy.problem(), runFrom("method='small-step-sag'; tolerance=1e-6; step=1"),
                                    {});
                        }),
                        "2/(5Ln)");
    }

    void aRandomAnchorIsAnEarlierIterate() {
        const Toy toy({.density = 0.3, .sparse = true});
        std::set<std::ptrdiff_t> places;
        for (std::uint64_t seed = 0; seed < 40; ++seed) {
            Trial trial(toy.problem(), runFrom("method='svrg'; inner=4; anchor='random'"), seed);
            std::vector<Vector> iterates;
            for (int k = 0; k < 4; ++k) {
                iterates.push_back(trial.weights());
                trial.stepOnce();
            }
            places.insert(std::ranges::find_if(
                              iterates, [&](const Vector& w) { return norm(w - trial.weights()) < 1e-15; }) -
                          iterates.begin());
        }
        QCOMPARE(places, (std::set<std::ptrdiff_t>{0, 1, 2, 3}));
    }

    void aLooplessAnchorMovesWithProbabilityOneOverN() {
        const Toy toy({.rows = 5});
        Trial trial(toy.problem(), runFrom("method='loopless-svrg'"));
        Vector steps(3); // Among the first, the second and the third steps of stages,
        Vector moves(3); // and how many of those an anchor follows.
        std::size_t age = 0;
        const std::vector<LogLine>& log = trial.runTo({.iterations = 20'000}).log;
        for (std::size_t i = 0; i + 1 < log.size(); ++i) {
            age = log[i].anchor ? 0 : age + 1;
            if (age >= 1 && age <= 3) {
                ++steps[age - 1];
                moves[age - 1] += log[i + 1].anchor ? 1 : 0;
            }
        }
        for (std::size_t k = 0; k < 3; ++k) {
            VERIFY_CLOSE(moves[k] / steps[k], 0.2, 4 * std::sqrt(0.2 * 0.8 / steps[k]));
        }
    }

    void streamingUsesEachRowOnce() {
        const Toy toy({.rows = 500});
        Trial trial(toy.problem(), runFrom("method='streaming-svrg'; start=5; inner=10"));
        QCOMPARE(trial.runPasses(5).solver->stopReason(), StopReason::DataExhausted);
        std::vector<std::size_t> anchors;
        double used = 0;
        for (const LogLine& line : trial.log) {
            used += real(line.rows.size());
            anchors.insert(anchors.end(), line.anchor ? 1 : 0, line.rows.size());
        }
        QCOMPARE(anchors, (std::vector<std::size_t>{5, 15, 45, 135}));
        QCOMPARE(trial.solver->progress().distinct, used);
    }

    void aSubsampleSolvesItsOwnProblem() {
        const Toy toy({.rows = 100});
        Trial trial(toy.problem(), runFrom("method='saga'; subsample='n/log(n)'"));
        std::set<RowIndex> seen;
        for (const LogLine& line : trial.runPasses(100).log) {
            seen.insert(line.rows[0]);
        }
        QCOMPARE(seen.size(), 22U);
        VERIFY_BELOW(norm(toy.meanGradient(std::vector(seen.begin(), seen.end()), trial.weights()) +
                          toy.ridge(trial.weights())),
                     1e-12);
    }

    void normTestGrowsByItsRule() {
        const Toy toy({.rows = 400, .intercept = true});
        Trial trial(toy.problem(), runFrom("method='growing-batch'; schedule={kind='norm-test', theta=0.9}"));
        double wanted = 2;
        for (int k = 0; k < 30; ++k) {
            const Vector w = trial.weights();
            const std::vector<RowIndex> rows = trial.stepOnce().log.back().rows;
            QCOMPARE(real(rows.size()), wanted);
            const Vector mean = toy.meanGradient(rows, w);
            double variance = 0;
            for (const RowIndex i : rows) {
                variance += std::pow(norm(toy.rowGradient(i, w) - mean), 2) / (wanted - 1);
            }
            wanted =
                std::clamp(std::ceil(variance / std::pow(0.9 * norm(mean + toy.ridge(w)), 2)), wanted, 400.0);
        }
        QCOMPARE_GT(wanted, 20.0);
    }

    void innerProductTestGrowsByItsRule() {
        for (const char* method : {"'growing-batch'", "'hybrid-lbfgs'; sampling='uniform'"}) {
            for (const bool sparse : {false, true}) {
                const Toy toy({.loss = "multinomial",
                               .rows = 400,
                               .density = 0.4,
                               .sparse = sparse,
                               .intercept = true});
                Trial trial(
                    toy.problem(),
                    runFrom(std::string("schedule={kind='inner-product', theta=0.4, nu=1.2}; method=") +
                            method));
                double b = 2;
                for (int k = 0; k < 40; ++k) {
                    const Vector w = trial.weights();
                    const std::vector<RowIndex> rows = trial.stepOnce().log.back().rows;
                    QCOMPARE(real(rows.size()), b);
                    const Vector g = toy.meanGradient(rows, w) + toy.ridge(w);
                    double along = 0;
                    double across = 0;
                    for (const RowIndex i : rows) {
                        const Vector own = toy.rowGradient(i, w) + toy.ridge(w);
                        along += std::pow(dot(own, g) - dot(g, g), 2) / (b - 1);
                        across += std::pow(norm(own - dot(own, g) / dot(g, g) * g), 2) / (b - 1);
                    }
                    const double needed =
                        std::max(along / std::pow(0.4 * dot(g, g), 2), across / (1.44 * dot(g, g)));
                    b = std::clamp(std::ceil(needed), b, 400.0);
                }
                QCOMPARE_GT(b, 4.0);
            }
        }
    }

    void unsuitableSettingsAreRefused() {
        const auto refusal = [](const ToySpec& spec, const char* keys) {
            return refusalOf([&] { planRun(Toy(spec).problem(), runFrom(keys), {"run", 0}); });
        };
        VERIFY_CONTAINS(refusal({.l1 = 0.1}, "method='lbfgs'"), "cannot take l1");
        VERIFY_CONTAINS(refusal({.l1 = 0.1}, "method='hybrid-lbfgs'"), "cannot take l1");
        VERIFY_CONTAINS(refusal({.l2 = 0}, "method='dynasaga'"), "start");
        VERIFY_CONTAINS(refusal({.l2 = 1e-6}, "method='streaming-svrg'"), "start");
        VERIFY_CONTAINS(refusal({}, "method='sgd'; batch='n/1000'"), "comes to 0.04");
        VERIFY_CONTAINS(refusal({.l2 = 0}, "method='sgd'; step='1/mu'"), "comes to inf");
        VERIFY_CONTAINS(refusal({.l1 = 0.1}, "method='sgd'; update='momentum'"), "needs plain updates");
        VERIFY_CONTAINS(refusal({}, "method='lbfgs'; update='momentum'"), "its own direction");
        VERIFY_CONTAINS(refusal({}, "method='small-step-sag'; update='momentum'"), "certificate");
        VERIFY_CONTAINS(refusal({}, "method='sgd'; sampling='nested'"), "batches that grow");
        VERIFY_CONTAINS(refusal({}, "method='sag'; sampling='importance'"), "no row has a term");
        VERIFY_CONTAINS(refusal({}, "method='saga'; sampling='importance'; batch=2"), "single rows");
        VERIFY_CONTAINS(refusal({.loss = "multinomial"}, "method='point-saga'"), "one output");
        VERIFY_CONTAINS(refusal({.l1 = 0.1}, "method='point-saga'"), "cannot take l1");
        const Toy toy({.l2 = 1e-6});
        VERIFY_CONTAINS(QString::fromStdString(
                            planRun(toy.problem(), runFrom("method='sgd'; momentum=0.5"), {}).warnings.at(0)),
                        "no effect");
        VERIFY_CONTAINS(
            QString::fromStdString(planRun(toy.problem(), runFrom("method='dynasaga'"), {}).warnings.at(0)),
            "1/sqrt(n)");
    }

    void aTableThatDoesNotFitNamesTheChunkThatWould() {
        const Toy toy({.rows = 1000, .features = 50});
        qputenv("CRESCENDO_MEMORY_MB", "0.11");
        const auto restore = qScopeGuard([] { qunsetenv("CRESCENDO_MEMORY_MB"); });
        const auto refusal = [&](const std::string& keys) {
            return refusalOf(
                [&] { planRun(toy.problem(), runFrom("method='saga'; penalty='stored'" + keys), {}); });
        };
        VERIFY_CONTAINS(refusal(""), "400 kB");
        VERIFY_CONTAINS(refusal("; chunk=3"), "chunk = 4 would fit");
        QCOMPARE(refusal("; chunk=4"), QString());
    }
};

CRESCENDO_SUITE(MethodsTest)

} // namespace crescendo::test

#include "methods_test.moc"
