#include "core/analysis/answer.h"
#include "core/analysis/cautions.h"
#include "core/analysis/claims.h"
#include "core/analysis/comparison_table.h"
#include "core/analysis/series.h"
#include "core/analysis/table_formats.h"
#include "tests/core/experiments.h"
#include "tests/support/files.h"
#include "tests/support/suite.h"

#include <QRegularExpression>

namespace crescendo::test {

class AnswerTest : public QObject {
    Q_OBJECT

    static Comparison comparisonOf(const Results& results) {
        return compareRuns(results.plan, results.cases[0]);
    }
    static Answer answerTo(const Results& results) {
        return answerOf(results.plan, results.cases[0], comparisonOf(results));
    }
    static QString textOf(const Results& results) { return QString::fromStdString(answerTo(results).text); }

    static QString cautionsOn(const Results& results) {
        QString all;
        for (const Caution& caution : answerTo(results).cautions) {
            all += QString::fromStdString(caution.withRemedy()) + "\n";
        }
        return all;
    }

private slots:
    void weightDecayAsksForTheTestLoss() {
        const auto remediesUnder = [](const std::string& compare) {
            const Results results = resultsOf(
                "[compare];" + compare + "; [[run]]; method='saga'; [[run]]; method='sgd'; update='adamw'");
            const CaseResults& one = results.cases[0];
            return std::ranges::count_if(
                cautionsOf(results.plan, one, compareRuns(results.plan, one)), [](const Caution& caution) {
                    return caution.withRemedy().ends_with(
                        "fairly. Rank by the test loss with --set compare.quantity=test_loss");
                });
        };
        QCOMPARE(remediesUnder("quantity='gap'"), 1);
        QCOMPARE(remediesUnder("quantity='test_loss'"), 0);
    }

    void aClearWinnerIsNamedWithItsMargin() {
        const Results results =
            resultsOf("[budget]; passes=8; [[run]]; method='sgd'; [[run]]; method='saga'", "repeats=5");
        QCOMPARE(answerTo(results).best, std::vector<std::string>{"SAGA"});
        const QRegularExpression form(
            R"(^SAGA reaches the lowest loss in 8 passes, with a gap [\d,.]+ \([\d,.]+ to [\d,.]+\) times lower than that of SGD\.)");
        QVERIFY2(textOf(results).contains(form), qPrintable(textOf(results)));
        const Comparison comparison = comparisonOf(results);
        QCOMPARE(comparison.standings[0].againstLeader.value_or(Judgement()).verdict.effect.estimate,
                 comparison.standings[0].finalValue.median / comparison.standings[1].finalValue.median);
        QVERIFY(!answerTo(results).settle && answerTo(results).cautions.empty());
    }

    void anOpenCallNamesAllThatMayBeBestAndTheRepeatsToSettleIt() {
        const std::string runs = "[budget]; passes=2; [[run]]; method='sgd'; step=0.02; label='a'; [[run]]; "
                                 "method='sgd'; step=0.04; sampling='shuffle'; label='b'";
        const Results few = resultsOf(runs, "repeats=2");
        QCOMPARE(answerTo(few).best.size(), 2U);
        VERIFY_CONTAINS(textOf(few), "repeats would probably decide it");
        Experiment more = few.plan.experiment;
        applySettings(more, answerTo(few).settle.value_or(Remedy()).settings);
        QCOMPARE_GT(more.general["repeats"].number(), 2);
        VERIFY_CONTAINS(textOf(resultsOf(runs)), "One repeat cannot tell that from luck");
    }

    void aRunnerUpNeverSeemsToBeatTheLeader() {
        // The second has the higher median, but the lower geometric mean.
        const Effect effect =
            PairedTest({0.01, 1.1, 1.2, 1.3, 1.4}, {1, 1, 1, 1, 1}, {.floor = 1e-9}).verdict().effect;
        QCOMPARE(effect.estimate, 1.2);
        QVERIFY(effect.low < 1 && effect.high >= effect.estimate);
    }

    void runsThatMeetALooseToleranceStillDifferInTestLoss() {
        const Results results =
            resultsOf("[budget]; passes=60; checkpoints=60; tolerance=0.1; [compare]; quantity='test_loss';"
                      "[[run]]; method='saga'; step=0.0005; [[run]]; method='svrg'; step=0.05",
                      "repeats=10");
        const Comparison comparison = comparisonOf(results);
        QVERIFY(comparison.standings[0].passesToConverge < infinity &&
                comparison.standings[1].passesToConverge < infinity);
        QCOMPARE(answerTo(results).best.size(), 1U);
    }

    void aRunIsJudgedAtItsLastIterateWithinTheBudget() {
        for (const std::string method : {"'lbfgs'", "'hybrid-lbfgs'", "'gd'", "'svrg'", "'sgd'; batch=7",
                                         "'egr'; schedule={kind='exponential', rate=0.3}"}) {
            for (const std::string measure : {"['objective']", "['batch']"}) {
                const auto with = [&](const std::string& limits) {
                    return resultsOf("[budget]; measure=" + limits +
                                     "; [[plot]]; y='batch'; [[run]]; method=" + method);
                };
                const Results everyIterate = with("['objective']; iterations=400; checkpoints=400");
                double expected = notANumber;
                for (const Checkpoint& checkpoint : firstRun(everyIterate).trace) {
                    expected =
                        checkpoint[Quantity::Passes] <= 3.5 ? checkpoint[Quantity::Objective] : expected;
                }
                QCOMPARE(comparisonOf(with(measure + "; passes=3.5; checkpoints=1"))
                             .standings[0]
                             .finalValue.median,
                         expected);
            }
        }
    }

    void runsThatConvergeAreRankedByWorkInAnyOrder() {
        for (const std::string limit :
             {"tolerance=1e-6", "measure=['gap']", "measure=['objective']; [[plot]]; y='objective'"}) {
            for (const std::string methods : {"['gd', 'svrg', 'lbfgs']", "['lbfgs', 'gd', 'svrg']"}) {
                const Results results = resultsOf("[budget]; passes=400; checkpoints=400;" + limit +
                                                      "; [[run]]; method=" + methods,
                                                  "repeats=5");
                const Comparison comparison = comparisonOf(results);
                QCOMPARE(answerTo(results).best, std::vector<std::string>{"lbfgs"});
                const Standing& second = comparison.standings[comparison.ranking[1]];
                QVERIFY(second.passesToConverge < 400 &&
                        second.againstLeader.value_or(Judgement()).basis == Judgement::Basis::Work);
                VERIFY_CONTAINS(textOf(results), "times as many");
            }
        }
    }

    void theTableSaysHowOftenARunDiverged() {
        Results results = resultsOf("[[run]]; method='saga'; [[run]]; method='svrg'", "repeats=5");
        CurveResult shaky = *results.cases[0].curves[1].result;
        for (RunResult& run : std::span(shaky.repeats).first(4)) {
            run.stop = StopReason::Diverged;
        }
        results.cases[0].curves[1].result = std::make_shared<const CurveResult>(shaky);
        const QString table =
            QString::fromStdString(toPlainText(tabulate(results.cases[0], comparisonOf(results))));
        QVERIFY2(table.contains(QRegularExpression("SVRG +diverged in 4 of 5 .* worse")), qPrintable(table));
        VERIFY_CONTAINS(textOf(resultsOf("[[run]]; method='sgd'; step=1e4")), "Every run diverges");
    }

    void littleProgressAndRisingRunsAreWarnedOf() {
        const Results slow = resultsOf("[[run]]; method='sgd'; step=[1e-6, 2e-6]", "repeats=5");
        VERIFY_CONTAINS(cautionsOn(slow), "No run made much progress");
        VERIFY_CONTAINS(cautionsOn(slow), "--set budget.passes=100");
        VERIFY_CONTAINS(textOf(slow), "the ranking says little");
        VERIFY_CONTAINS(
            cautionsOn(resultsOf("[[run]]; method='saga'; [[run]]; method='sgd'; step=10", "repeats=5")),
            "SGD ends above its start. The step is probably too large");

        QByteArray rows;
        for (int i = 0; i < 200; ++i) {
            rows += QString("%1 1:%2 2:%3\n")
                        .arg(i % 2)
                        .arg(1e5 + i * 37 % 101)
                        .arg(i % 2 + i % 7 / 10.0)
                        .toUtf8();
        }
        const QString unscaled =
            cautionsOn(runExperiment(experimentFrom("[data]; path='" + writeFile("rows", rows).toStdString() +
                                                    "'; [[run]]; method='saga'; step='tune'")));
        VERIFY_CONTAINS(unscaled, "progress");
        VERIFY_CONTAINS(unscaled, "--set data.scale=standardize --set problem.intercept=true");
    }

    void secondsPromiseNoCoverage() {
        const Results results = resultsOf("[[run]]; method='saga'", "repeats=5");
        const Interval seconds = comparisonOf(results).standings[0].secondsToTarget;
        QVERIFY(std::isnan(seconds.coverage) &&
                seconds.high >= timingDrift * timingDrift * seconds.low * (1 - 1e-12));
    }

    void workCanBeCountedAsComputed() {
        const std::string run = "; checkpoints=4; [[run]]; method='svrg'";
        const Results charged = resultsOf("[budget]; passes=6" + run);
        const Results computed = resultsOf("[budget]; passes=4; work='computed'" + run);
        QCOMPARE(firstRun(charged).trace.back()[Quantity::Computed], 1200.0);
        QCOMPARE(firstRun(computed).trace.back()[Quantity::Gradients], 1200.0);
        QCOMPARE(firstRun(computed).weights, firstRun(charged).weights);
    }

    void aClaimIsMeasuredAtItsPass() {
        const std::string runs = "[[run]]; method='svrg'; [[run]]; method='sgd'; step=0.01; batch=7; "
                                 "[[run]]; method='egr'; direction='only-add'; label='add';";
        const Results results = resultsOf("[budget]; passes=10; checkpoints=2;" + runs +
                                              "[[claim]]; text='a'; runs=['SGD']; than=['SVRG']; at=0.9; "
                                              "[[claim]]; text='b'; runs=['SGD']; than=['add']; at=5",
                                          "repeats=5");
        const Comparison there = comparisonOf(resultsOf("[budget]; passes=0.9;" + runs, "repeats=5"));
        const std::vector<Finding> findings = judgeClaims(results);
        QCOMPARE(findings[0].outcomeText(), "holds");
        QCOMPARE(findings[0].evidence,
                 "Gap at pass 0.9: SGD " + formatRounded(there.standings[1].finalValue.median, 2) +
                     " against SVRG " + formatRounded(there.standings[0].finalValue.median, 2) + ".");
        QCOMPARE(findings[1].outcomeText(), "not judged");
        VERIFY_CONTAINS(QString::fromStdString(findings[1].evidence), "ends at pass 1 (data-exhausted)");
    }

    void aCurveStaysLevelUntilALongIterationEnds() {
        for (const Quantity x : {Quantity::Passes, Quantity::Seconds}) {
            const Results results = resultsOf("[budget]; passes=8; checkpoints=7; [[run]]; method='svrg'");
            const RunResult& run = firstRun(results);
            const auto stageEnd =
                std::ranges::find(run.trace, 3.0, [](const Checkpoint& at) { return at[Quantity::Passes]; });
            QVERIFY(stageEnd != run.trace.end());
            const Series series = seriesOf(run, {}, x, Quantity::Objective);
            QCOMPARE(series.at(0.01 * stageEnd[0][x] + 0.99 * stageEnd[1][x]),
                     stageEnd[0][Quantity::Objective]);
        }
        // Repeats that jump together make the band jump.
        const Series stairs{{0, 1, 1}, {9, 9, 4}, true};
        QCOMPARE(bandOf({stairs, stairs}, 1).median, stairs.y);
    }

    void aFormulaIsWorkedOutAsWritten() {
        Expression third("floor((k+1)/3)", {"k"});
        for (int k = 0; k < 300; ++k) {
            const int expected = (k + 1) / 3;
            QCOMPARE(third.evaluate({real(k)}), real(expected));
        }
    }

    void aRunThatHasNotMovedDoesNotSetTheTarget() {
        const Results results =
            resultsOf("[budget]; passes=1; [[run]]; method='lbfgs'; [[run]]; method='saga'");
        const Comparison comparison = compareRuns(results.plan, results.cases[0]);
        QCOMPARE_GT(comparison.standings[1].passesToTarget.median, 0);
        QCOMPARE(comparison.standings[0].passesToTarget.median, infinity);
    }
};

CRESCENDO_SUITE(AnswerTest)

} // namespace crescendo::test

#include "answer_test.moc"
