#include "core/analysis/answer.h"
#include "core/analysis/series.h"
#include "core/experiment/experiment_file.h"
#include "core/experiment/inputs.h"
#include "core/run/session.h"
#include "core/store/parts.h"
#include "core/store/result_files.h"
#include "tests/support/logs.h"
#include "tests/support/suite.h"

namespace crescendo::test {

class LogsTest : public QObject {
    Q_OBJECT

    struct Judged {
        Results results;
        Comparison comparison;
        QString answer;
        QString cautions;

        explicit Judged(Results given)
            : results(std::move(given)), comparison(compareRuns(results.plan, results.cases[0])) {
            const Answer own = answerOf(results.plan, results.cases[0], comparison);
            answer = QString::fromStdString(own.text);
            for (const Caution& caution : own.cautions) {
                cautions += QString::fromStdString(caution.withRemedy());
            }
        }
    };

    static Judged judge(const LogTree& tree, const std::vector<std::string>& settings = {}) {
        Experiment experiment = experimentOfLogs({tree.path.toStdString()});
        applySettings(experiment, settings);
        return Judged(runExperiment(experiment));
    }

    /// The seeds differ far more than the groups do.
    static LogTree closeRace(const QString& repeat, const QByteArray& metric) {
        LogTree tree;
        for (int seed = 0; seed < 4; ++seed) {
            tree.addRun("a/" + repeat + QString::number(seed), metric, 10,
                        [=](int step) { return seed + 1.0 / step; });
            tree.addRun("b/" + repeat + QString::number(seed), metric, 10,
                        [=](int step) { return 1.001 * seed + 0.1 + 1.0 / step; });
        }
        return tree;
    }

private slots:
    void onlyRunsWithTheSameSeedArePaired() {
        const Judged paired = judge(closeRace("seed", "loss"));
        QCOMPARE(paired.answer,
                 "a has the lowest loss at step 10: 1.6, against 1.702 for b. That lead is larger than luck "
                 "with the seeds would explain. Lower is taken to be better.");
        VERIFY_CONTAINS(judge(closeRace("version_", "loss")).answer,
                        "The runs vary too much to tell it from b");
    }

    void aMetricThatShouldRiseKeepsItsSign() {
        const Judged judged = judge(closeRace("seed", "accuracy"));
        QCOMPARE(judged.comparison.ranking, (std::vector<std::size_t>{1, 0}));
        const Standing& worse = judged.comparison.standings[0];
        QCOMPARE(worse.finalValues, (Vector{0.1, 1.1, 2.1, 3.1}));
        QCOMPARE(worse.finalValue.low, 0.1);
        const Verdict& verdict = worse.againstLeader.value().verdict;
        QCOMPARE(verdict.text(), "worse");
        VERIFY_CLOSE(verdict.effect.estimate, -0.1015, 1e-12);
        QVERIFY(verdict.effect.low < verdict.effect.estimate && verdict.effect.high < 0);
    }

    void anUnknownDirectionIsSaidToBeAGuess() {
        const LogTree tree = closeRace("seed", "wobble");
        VERIFY_CONTAINS(judge(tree).cautions, "Take higher for better with --set logs.better=higher");
        VERIFY_CONTAINS(judge(tree, {"logs.better=higher"}).answer, "b has the highest wobble");
    }

    void runsAreJudgedWhereTheyAllStillWere() {
        const LogTree tree;
        const auto falling = [](int step) { return 100.0 - step; };
        tree.addRun("a/seed1", "loss", 20, falling);
        tree.addRun("a/seed2", "loss", 12, falling);
        tree.addRun("b/seed1", "loss", 20, [](int step) { return 99.5 - step; });
        tree.addRun("b/seed2", "loss", 3, [](int step) { return step < 3 ? 0.0 : notANumber; });
        tree.addRun("c/seed1", "loss", 9, falling);
        const Judged judged = judge(tree);
        QCOMPARE(judged.comparison.judgedAt, 12.0);
        QCOMPARE(judged.comparison.standings[0].finalValues, (Vector{88, 88}));
        QCOMPARE(judged.comparison.standings[1].finalValues, (Vector{87.5, infinity}));
        QCOMPARE(judged.comparison.ranking.size(), 2U);
        VERIFY_CONTAINS(judged.cautions, "Left out c/seed1, with under half the usual length");
        VERIFY_CONTAINS(judged.cautions, "b/seed2 diverged");
        VERIFY_CONTAINS(judged.cautions, "leaves out the later part of a");
    }

    void overfittingIsPointedOut() {
        const LogTree tree;
        tree.addRun("early", "val_loss", 12, [](int step) { return 1 + std::abs(step - 6); });
        tree.addRun("steady", "val_loss", 12, [](int step) { return 14 - step; });
        VERIFY_CONTAINS(judge(tree).cautions,
                        "early reaches 1 at step 6, better than any other group, and then gets worse");
        VERIFY_CONTAINS(judge(tree, {"logs.value=best"}).answer,
                        "early has the lowest val_loss so far at step 12: 1, against 2");
    }

    void finalScoresAreComparedAsTheyAre() {
        const LogTree tree;
        tree.append("a.csv", "step,test_acc\n70,0.9\n");
        tree.append("b.csv", "step,test_acc\n100,0.8\n");
        QCOMPARE(judge(tree).answer,
                 "a has the highest test_acc: 0.9, against 0.8 for b. With one run in a group, that could be "
                 "luck; five runs of each can tell. Higher is taken to be better.");
    }

    void aLargerBatchIsNotTakenForACrash() {
        const LogTree tree;
        tree.append("large.csv", "epoch,step,lr,loss,val_loss\n0,10,1,9,4\n1,20,1,9,3\n");
        tree.append("small.csv", "epoch,step,lr,loss,val_loss\n0,80,1,9,2\n1,160,1,9,1\n");
        const Judged judged = judge(tree);
        VERIFY_CONTAINS(judged.answer,
                        "small has the lowest val_loss after 2 epochs: 1, against 3 for large");
        QCOMPARE(judged.cautions, "");
        VERIFY_CONTAINS(judge(tree, {"logs.against=steps"}).cautions,
                        "steps are not equal work: in an average step, one run sees 8 times");
    }

    void resultsOpenWithoutTheLogs() {
        const LogTree tree = closeRace("seed", "test_loss");
        const Judged judged = judge(tree);
        QDir().mkpath(tree.path + "/out");
        writeResultFiles(judged.results, tree.path.toStdString() + "/out");
        QCOMPARE(judge(tree).answer, judged.answer);
        VERIFY_CONTAINS(readFile(tree.path + "/out/trace.csv"), ",test_loss (logged)\n");
        QDir(tree.path + "/a").removeRecursively();
        QCOMPARE(Judged(readResultFolder(tree.path.toStdString() + "/out").results).answer, judged.answer);
    }

    void whatCannotBeMeantIsRefused() {
        const LogTree tree = closeRace("seed", "val_loss");
        const auto refusalFor = [&](const std::string& setting) {
            return refusalOf([&] { judge(tree, {setting}); });
        };
        VERIFY_CONTAINS(refusalFor("logs.metric=val/loss"), "the nearest is \"val_loss\"");
        VERIFY_CONTAINS(refusalFor("logs.against=seconds"), "only against steps");
        VERIFY_CONTAINS(refusalFor("logs.group=(a"), "no regular expression");
        VERIFY_CONTAINS(refusalFor("logs.group=zzz"), "they are a/seed0");
        VERIFY_CONTAINS(refusalFor("budget.passes=3"), "does not go with [logs]");
        VERIFY_CONTAINS(refusalOf([] { judge(LogTree()); }), "no such file or folder");
        VERIFY_CONTAINS(refusalOf([&] {
                            refuseToOverwriteInput(experimentOfLogs({tree.path.toStdString()}),
                                                   tree.path.toStdString() + "/a/seed0/metrics.csv");
                        }),
                        "not overwritten");
    }

    void aNoisyMetricIsJudgedByAMeanAndASmoothOneIsNot() {
        const LogTree noisy;
        noisy.addRun("a", "loss", 3000, [](int step) { return step % 2 == 0 ? 3 : 1; });
        VERIFY_CONTAINS(judge(noisy).answer, "is 2 at step 3,000. Lower is taken to be better. Single values "
                                             "are noisy, so each run counts with the mean of its last 20.");
        const LogTree smooth;
        smooth.addRun("a", "loss", 3000, [](int step) { return 3001 - step; });
        QCOMPARE(judge(smooth).answer, "The loss of a is 1 at step 3,000. Lower is taken to be better.");
    }

    void averagesKeepALineAndItsDivergence() {
        Series line;
        for (int i = 0; i < 5000; ++i) {
            line.x.push_back(i);
            line.y.push_back(i < 4999 ? 3 * i + 1 : infinity);
        }
        const Series means = averaged(line, 20);
        QVERIFY(means.x.size() < 400 && means.x[1] == 1 && means.y.back() == infinity);
        for (std::size_t i = 0; i + 1 < means.x.size(); ++i) {
            VERIFY_CLOSE(means.y[i], 3 * means.x[i] + 1, 1e-9);
        }
    }
};

CRESCENDO_SUITE(LogsTest)

} // namespace crescendo::test

#include "logs_test.moc"
