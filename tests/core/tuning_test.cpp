#include "core/analysis/answer.h"
#include "core/analysis/comparison.h"
#include "core/analysis/tuning_edges.h"
#include "core/experiment/tuned_settings.h"
#include "core/run/candidate_search.h"
#include "core/run/grid_search.h"
#include "core/run/tuner.h"
#include "tests/core/experiments.h"
#include "tests/core/literal.h"
#include "tests/support/suite.h"

namespace crescendo::test {

class TuningTest : public QObject {
    Q_OBJECT

    static Tuning tuningOf(const Results& results, std::size_t curve = 0) {
        return results.cases.at(0).curves.at(curve).result->tuning.value_or(Tuning());
    }

    static Tuning tuned(const Problem& problem, const std::string& keys, Tuner::Setup setup) {
        Tuner tuner(problem, planRun(problem, runFrom(keys), {}), std::move(setup));
        while (!tuner.finished()) {
            tuner.advance();
        }
        return tuner.result();
    }

    static std::string quarterOctaves(int lowest, int highest) {
        Value::List steps;
        for (int quarter = 4 * lowest; quarter <= 4 * highest; ++quarter) {
            steps.emplace_back(std::exp2(quarter / 4.0));
        }
        return Value(steps).toToml();
    }

private slots:
    void theSearchFindsTheGridPointNearestToAnyValley() {
        for (const GridSearch& search :
             {GridSearch{.finest = 0.25}, {.finest = 0.25, .width = 8}, {.stride = 2, .finest = 0.5}}) {
            for (int tenth = -200; tenth <= 200; tenth += 7) {
                const double valley = tenth / 10.0 + 0.01;
                const auto distance = [&](double position) { return std::abs(position - valley); };
                Vector tried;
                for (Vector round{0, search.stride}; !round.empty();) {
                    tried.insert(tried.end(), round.begin(), round.end());
                    std::ranges::sort(tried);
                    round = search.next(tried,
                                        static_cast<std::size_t>(
                                            std::ranges::min_element(tried, {}, distance) - tried.begin()));
                }
                VERIFY_BELOW(distance(std::ranges::min(tried, {}, distance)), search.finest / 2);
                QVERIFY(std::ranges::adjacent_find(tried) == tried.end());
            }
        }
    }

    void tuningFindsTheBestQuarterOctave() {
        // Gradient descent draws nothing, so the tuning seeds must agree with a plain sweep. Its automatic
        // step is far from the best for one method, which makes the range widen.
        for (const std::string method :
             {"method='gd'", "method='growing-batch'; schedule={kind='constant', size='n'}",
              "method='gd'; decay='inverse'"}) {
            const Results results = resultsOf("[budget]; passes=4; [[run]]; step='tune';" + method +
                                              "; [[run]]; step=" + quarterOctaves(-6, 6) + ";" + method);
            const std::vector<Curve>& curves = results.cases[0].curves;
            const Curve& best = std::ranges::min(std::span(curves).subspan(1), {}, [](const Curve& curve) {
                return curve.result->repeats[0].last.objective;
            });
            const Tuning tuning = tuningOf(results);
            QCOMPARE(curves[0].result->step, best.result->step);
            QVERIFY(tuning.trials.front().step < tuning.best.step &&
                    tuning.best.step < tuning.trials.back().step);
            QCOMPARE(tuning.gradients, 1200 * std::ssize(tuning.trials));
            QCOMPARE(firstRun(results).trace.back()[Quantity::Gradients], 1200.0);
        }
    }

    void tuningUsesOtherSeedsAndCanKeepTheBestMember() {
        const Results results = resultsOf("[budget]; passes=2; [[run]]; method='sgd'; step='tune'; "
                                          "batch=[300, 10, 150]; keep='best'; tune_for='test-loss'");
        const Curve& curve = results.cases[0].curves.at(0);
        const Tuning tuning = tuningOf(results);
        QVERIFY(tuning.goesBy == TuningValue::TestLoss && tuning.trials.size() >= 24);
        QCOMPARE(tuning.best.value, std::ranges::min(tuning.trials, {}, &Tuning::Trial::value).value);
        QCOMPARE(firstRun(results).trace.back()[Quantity::Batch], curve.member().settings["batch"].number());

        const Results noisy = resultsOf("[budget]; passes=2; [[run]]; method='sgd'; step='tune'");
        QVERIFY(tuningOf(noisy).best.value != firstRun(noisy).last.objective);
        VERIFY_CONTAINS(
            refusalOf([] {
                runExperiment(experimentFrom(
                    "[data]; generator='line'; [[run]]; method='sgd'; step='tune'; tune_for='test-loss'"));
            }),
            "no test rows");
    }

    void theAutomaticStepIsACandidateAndKeepsItsRule() {
        const Results results =
            resultsOf("[budget]; passes=2; [[run]]; method='dynasaga'; start=10; step=['tune', 'auto']");
        const double automatic = results.cases[0].curves[1].result->step;
        QCOMPARE(std::ranges::count(tuningOf(results).trials, automatic, &Tuning::Trial::step), 1);
        const auto fall = [&](std::size_t curve) {
            const RunResult& run = firstRun(results, curve);
            return run.trace.back()[Quantity::Step] / run.trace[1][Quantity::Step];
        };
        VERIFY_BELOW(fall(1), 0.5);
        VERIFY_CLOSE(fall(0), fall(1), 1e-12);
    }

    void stepsThatAllConvergeAreChosenByTheirWork() {
        for (const std::string limit : {"tolerance=1e-6", "measure=['gap']"}) {
            const Results results = resultsOf(
                "[budget]; passes=300; checkpoints=300;" + limit +
                "; [[run]]; method='gd'; step='tune'; [[run]]; method='gd'; step=" + quarterOctaves(-2, 3));
            const Comparison comparison = compareRuns(results.plan, results.cases[0]);
            QCOMPARE_GT(
                std::ranges::count_if(comparison.standings,
                                      [](const Standing& one) { return one.passesToConverge < infinity; }),
                8);
            VERIFY_BELOW(comparison.standings[0].passesToConverge,
                         1.1 * comparison.standings[comparison.ranking[0]].passesToConverge);
        }
    }

    void membersThatAllConvergeAreChosenByTheirWork() {
        for (const char* methods : {"['gd', 'saga']", "['saga', 'gd']"}) {
            const Results results = resultsOf(
                std::string("[budget]; passes=400; [[run]]; keep='best'; step=0.1; method=") + methods);
            QCOMPARE(results.cases[0].curves[0].member().settings["method"], Value("saga"));
        }
    }

    void aLargerBudgetCostsNoMoreUnderATolerance() {
        const auto cost = [](const std::string& passes) {
            return tuningOf(resultsOf("[budget]; tolerance=1e-6; passes=" + passes +
                                      "; [[run]]; method='saga'; step='tune'"))
                .gradients;
        };
        QCOMPARE(cost("20000"), cost("200"));
    }

    /// The search is local, so the lists that it is held against are the usual rate and the winner's
    /// neighbours.
    void aGrowthRateIsTunedWithTheStep() {
        const std::string run = "[budget]; passes=5; [[run]]; method='growing-batch'; step='tune'; "
                                "tune_repeats=20; schedule={kind='linear', rate=";
        const Results results = resultsOf(run + "'tune'}");
        const Curve& tuned = results.cases[0].curves[0];
        VERIFY_CONTAINS(QString::fromStdString(tuned.fullLabel()), "(rate=");
        const double rate = tuned.member().settings["schedule"].table()["rate"].number();
        const Value nearby(Value::List{0.01, rate / 2, rate, 2 * rate});
        const Results listed = resultsOf(run + nearby.toToml() + "}; keep='best'");
        QCOMPARE(tuned.member().settings["schedule"],
                 listed.cases[0].curves[0].member().settings["schedule"]);
        QCOMPARE(tuningOf(results, 0).best.step, tuningOf(listed, 0).best.step);
        VERIFY_BELOW(tuningOf(results, 0).gradients, 3 * real(tuningOf(listed, 0).gradients));
    }

    void aStepScheduleSpansTheBudgetOfRunsAndTrials() {
        const std::string run = "; [[run]]; method='gd'; decay='linear'; warmup=0.2; step=";
        for (const std::string limit : {"passes=10", "iterations=10"}) {
            const Results results =
                resultsOf("[budget]; checkpoints=10;" + limit + run + "0.5" + run + "'tune'");
            const Vector steps = column(firstRun(results), Quantity::Step);
            QCOMPARE(Vector({steps.at(1), steps.at(2), steps.at(3)}), Vector({0.25, 0.5, 0.5}));
            VERIFY_CLOSE(steps.at(10), 0.5 / 8, 1e-15);
            VERIFY_CLOSE(tuningOf(results, 1).best.value, firstRun(results, 1).last.objective, 1e-13);
        }
        const Results timed = resultsOf("[budget]; seconds=0.01" + run + "0.5");
        VERIFY_CONTAINS(QString::fromStdString(messageOf(timed.cases[0].curves[0].result->failure)),
                        "needs a budget of passes or iterations");
    }

    void runsCanBeRankedAndTunedByTheirUpdates() {
        const auto raceBy = [](const std::string& cost) {
            const std::string run = "; [[run]]; method='sgd'; average=true; step='tune'; batch=";
            return resultsOf("[budget]; passes=30; [compare]; goal='good-enough'; cost='" + cost + "'" + run +
                                 "2" + run + "300" + run + "[2, 300]; keep='best'",
                             "repeats=7");
        };
        const Results byPasses = raceBy("passes");
        QCOMPARE(byPasses.cases[0].curves[2].member().settings["batch"], Value(2));
        QCOMPARE(compareRuns(byPasses.plan, byPasses.cases[0]).ranking.back(), 1U);

        const Results byUpdates = raceBy("iteration");
        const Comparison comparison = compareRuns(byUpdates.plan, byUpdates.cases[0]);
        QCOMPARE(byUpdates.cases[0].curves[2].member().settings["batch"], Value(300));
        QCOMPARE(comparison.ranking.back(), 0U);
        const double ratio = comparison.standings[0].iterationsToTarget.median /
                             comparison.standings[1].iterationsToTarget.median;
        VERIFY_CLOSE(comparison.standings[0].againstLeader->verdict.effect.estimate / ratio, 1, 1e-9);
        VERIFY_CONTAINS(QString::fromStdString(answerOf(byUpdates.plan, byUpdates.cases[0], comparison).text),
                        "after 1 update (1 pass)");
    }

    void theSearchOfAGridFindsAnyValley() {
        const Settings run =
            runFrom("method='sgd'; batch={tune=[2, 200]}; update='momentum'; momentum='tune'");
        const Job job{.candidates = candidatesOf(run, {})};
        for (std::size_t valley = 0; valley < job.candidates.size(); valley += 7) {
            CandidateSearch search(job);
            std::size_t tried = 0;
            for (auto round = search.nextRound(); !round.empty(); round = search.nextRound()) {
                for (const std::size_t c : round) {
                    const double first = job.candidates[c].position[0] - job.candidates[valley].position[0];
                    const double second = job.candidates[c].position[1] - job.candidates[valley].position[1];
                    const Tuning::Trial trial{.value =
                                                  1 + first * first + 0.5 * first * second + second * second};
                    search.report(c, {.trials = {trial}, .best = trial});
                    ++tried;
                }
            }
            QCOMPARE(search.result().best.candidate, valley);
            VERIFY_BELOW(tried, real(job.candidates.size()) / 5);
        }
    }

    void aThriftySearchEndsWithinAPlaceOfAnyValley() {
        const Job job{.candidates =
                          candidatesOf(runFrom("method='egr'; schedule={kind='linear', rate='tune'}"), {})};
        for (const Member& valley : job.candidates) {
            CandidateSearch search(job, true);
            QVERIFY(!search.likelyStepOf(0));
            const auto distanceOf = [&](std::size_t c) {
                return std::abs(job.candidates[c].position[0] - valley.position[0]);
            };
            std::size_t tried = 0;
            for (auto round = search.nextRound(); !round.empty(); round = search.nextRound()) {
                for (const std::size_t c : round) {
                    const Tuning::Trial trial{.step = real(c + 1), .value = 1.0 + distanceOf(c)};
                    search.report(c, {.trials = {trial}, .best = trial});
                    ++tried;
                }
            }
            const Tuning::Trial best = search.result().best;
            QCOMPARE_LE(distanceOf(best.candidate), 1);
            QCOMPARE_LE(tried, 6U);
            QCOMPARE(search.likelyStepOf(0).value_or(0), best.step);
        }
    }

    void manyShortRowsGetAShorterSearch() {
        const Toy toy({.rows = 4000, .features = 2});
        QCOMPARE(tuningEffortFor(toy.problem(), {.passes = 100}), TuningEffort::Full);
        QCOMPARE(tuningEffortFor(toy.problem(), {.passes = 1000}), TuningEffort::Reduced);
    }

    void lessEffortFindsTheSameValleyForLessWork() {
        const Toy toy({.rows = 200});
        for (const char* keys :
             {"method='gd'", "method='gd'; decay='inverse'", "method='gd'; update='adam'"}) {
            const auto tunedWith = [&](TuningEffort effort, std::optional<double> likelyStep) {
                return tuned(toy.problem(), keys,
                             {.budget = {.passes = 4}, .effort = effort, .likelyStep = likelyStep});
            };
            const bool sideBySide = planRun(toy.problem(), runFrom(keys), {}).sharesRows;
            const auto sweepsOf = [&](const Tuning& tuning) {
                return std::ceil(real(tuning.trials.size()) / real(sideBySide ? kernels::padding : 1));
            };
            const Tuning full = tunedWith(TuningEffort::Full, {});
            for (const Tuning& thrifty :
                 {tunedWith(TuningEffort::Reduced, {}), tunedWith(TuningEffort::Least, {}),
                  tunedWith(TuningEffort::Least, full.best.step)}) {
                VERIFY_BELOW(std::abs(std::log2(thrifty.best.step / full.best.step)), 1.01);
                QCOMPARE_LE(sweepsOf(thrifty), sweepsOf(full));
            }
            // A bad hint costs work, but does not mislead.
            const Tuning misled = tunedWith(TuningEffort::Least, full.best.step / 32);
            VERIFY_BELOW(std::abs(std::log2(misled.best.step / full.best.step)), 1.01);
        }
    }

    void aSampleEstimatesGapsOfAnySize() {
        const Toy toy({.rows = 8000, .l2 = 1e-3, .intercept = true});
        const Optimum optimum = findOptimum(toy.problem());
        const SampledObjective whole(toy.problem(), optimum, 8000, {});
        const SampledObjective sampled(toy.problem(), optimum, 2000, {});
        for (const double distance : {0.3, 1e-2, 1e-4}) {
            const std::vector<Vector> iterates{optimum.weights + distance * toy.randomWeights(3)};
            const double gap = toy.objective(iterates[0]) - optimum.value;
            VERIFY_CLOSE((whole.valuesAt(iterates, {})[0] - optimum.value) / gap, 1, 1e-4);
            VERIFY_CLOSE((sampled.valuesAt(iterates, {})[0] - optimum.value) / gap, 1, 0.15);
        }
    }

    void aSampleThatMisleadsIsGivenUp() {
        const Toy toy({.rows = 400, .l2 = 1e-3});
        const Optimum optimum = findOptimum(toy.problem());
        const auto tunedOn = [&](std::size_t rows) {
            return tuned(toy.problem(), "method='gd'",
                         {.budget = {.passes = 30},
                          .target = optimum.value + 1e-4,
                          .estimate = rows == 0 ? nullptr
                                                : std::make_shared<SampledObjective>(
                                                      toy.problem(), optimum, rows, std::stop_token())});
        };
        const Tuning exact = tunedOn(0);
        QVERIFY(exact.best.converges);
        QCOMPARE(tunedOn(400).gradients, exact.gradients);
        const Tuning misled = tunedOn(1);
        QCOMPARE(misled.best.step, exact.best.step);
        QCOMPARE(misled.best.cost, exact.best.cost);
        QCOMPARE_GT(misled.gradients, exact.gradients);
    }

    void anyNumberCanBeTuned() {
        const auto valuesOf = [](const std::string& keys, const RunKey& where) {
            Vector values;
            for (const Member& member : candidatesOf(runFrom(keys), {})) {
                values.push_back(where.valueIn(member.settings).number());
            }
            return values;
        };
        QCOMPARE(valuesOf("method='sgd'; batch={tune=[1, 16]}", {"", "batch"}),
                 Vector({1, 2, 3, 4, 6, 8, 11, 16}));
        QCOMPARE(valuesOf("method='sgd'; batch='tune'", {"", "batch"}).front(), 1.0);
        VERIFY_BELOW(valuesOf("method='sgd'; momentum='tune'", {"", "momentum"}).back(), 1);
        QCOMPARE(
            valuesOf("method='python'; script='a.py'; parameters={c={tune=[-12, 12]}}", {"parameters", "c"})
                .at(1),
            -11.0);
        // Results of earlier releases refer to these by position.
        const Vector rates =
            valuesOf("method='egr'; schedule={kind='linear', rate='tune'}", {"schedule", "rate"});
        QCOMPARE(Vector({real(rates.size()), rates[12], rates[13]}), Vector({25, 0.01, 0.02}));

        const std::string run = "; [[run]]; method='gd'; update='momentum'; step=0.3; momentum=";
        const Results results =
            resultsOf("[budget]; passes=12" + run + "'tune'" + run +
                      Value(Value::List{0.1, 0.3, 0.5, 0.7, 0.9}).toToml() + "; keep='best'");
        VERIFY_CLOSE(results.cases[0].curves[0].member().settings["momentum"].number(),
                     results.cases[0].curves[1].member().settings["momentum"].number(), 0.2);
    }

    void aBestValueAtAnEdgeIsPointedOut() {
        const auto warningsOn = [](const std::string& keys) {
            QString all;
            for (const Caution& caution :
                 cautionsOnTuningEdges(resultsOf("[budget]; passes=3; [[run]];" + keys).cases[0])) {
                all += QString::fromStdString(caution.text);
            }
            return all;
        };
        VERIFY_CONTAINS(warningsOn("method='gd'; step={tune=[0.001, 0.01]}"),
                        "0.01, is at the edge of the values tried, so a larger");
        VERIFY_CONTAINS(warningsOn("method='sgd'; step=0.01; batch=[50, 100, 200]; keep='best'"),
                        "50, is at the edge of the values tried, so a smaller");
        QCOMPARE(warningsOn("method='gd'; step={tune=[0.001, 1000]}"), QString());
        QCOMPARE(warningsOn("method='sgd'; step=0.001; batch=[1, 100, 200]; keep='best'"), QString());
        QCOMPARE(warningsOn("method='gd'; momentum=[0.1, 0.2, 0.3]; keep='best'"), QString());
    }

    void aGivenTestLossIsTunedForOnlyOnRequest() {
        const std::string run = "; [[run]]; method='gd'; step='tune'";
        const Results results = resultsOf("[compare]; goal='good-enough'; quantity='test_loss'; target=0.66" +
                                          run + run + "; tune_for='test-loss'");
        QVERIFY(!tuningOf(results, 0).forTarget);
        QVERIFY(tuningOf(results, 1).forTarget && tuningOf(results, 1).best.converges);
        QCOMPARE(tuningOf(results, 1).best.cost,
                 compareRuns(results.plan, results.cases[0]).standings[1].passesToConverge);
    }

    void validationRowsChooseTheStepAndAreInNeitherOtherSet() {
        const auto tunedWith = [](const std::string& keys, const std::string& value) {
            return runExperiment(
                experimentFrom(
                    "[data]; generator='two-gaussians'; rows=400; features=30; test_fraction=0.25;" + keys +
                    "; [[run]]; method='sgd'; step='tune'; tune_for='" + value + "'"),
                {});
        };
        const Results honest = tunedWith("validation_fraction=0.2", "validation-loss");
        const Results looking = tunedWith("validation_fraction=0.2; test_on='validation'", "test-loss");
        const Results unsplit = tunedWith("", "test-loss");
        QCOMPARE(tuningOf(honest, 0).best.value, tuningOf(looking, 0).best.value);
        QCOMPARE(firstRun(honest).last.objective, firstRun(looking).last.objective);
        QCOMPARE(honest.cases[0].dataset->test.labels, unsplit.cases[0].dataset->test.labels);
        QCOMPARE(honest.cases[0].definition.rows, 240U);
        QCOMPARE(looking.cases[0].definition.testRows, 60U);
        VERIFY_CONTAINS(refusalOf([&] { tunedWith("", "validation-loss"); }), "set validation_fraction");
    }

    void whatCannotBeTunedIsRefused() {
        const auto refusal = [](const std::string& keys) {
            return refusalOf([&] { resultsOf("[[run]];" + keys); });
        };
        VERIFY_CONTAINS(refusal("method='svrg'; inner='tune'"), "give a range");
        VERIFY_CONTAINS(refusal("method='sgd'; batch={tune=[8, 2]}"), "the smaller first");
        VERIFY_CONTAINS(refusal("method='sgd'; momentum={tune=[0.5, 1]}"), "each end must be");
        VERIFY_CONTAINS(refusal("method='sgd'; sampling='tune'"), "must be one of");
        VERIFY_CONTAINS(
            refusal("method='sgd'; batch='tune'; momentum='tune'; warmup='tune'; step_scale='tune'"),
            "at most three");
    }

    void aTrialIsJudgedWithinTheBudget() {
        // The second iteration of gradient descent ends beyond 1.5 passes.
        const auto value = [](const std::string& passes) {
            return tuningOf(resultsOf("[budget]; passes=" + passes + "; [[run]]; method='gd'; step='tune'"))
                .best.value;
        };
        QCOMPARE(value("1.5"), value("1"));
    }
};

CRESCENDO_SUITE(TuningTest)

} // namespace crescendo::test

#include "tuning_test.moc"
