#include "tests/app/program.h"
#include "tests/support/suite.h"

#include <QDir>
#include <QJsonArray>
#include <QProcess>
#include <QRandomGenerator>

#include <csignal>

namespace crescendo::test {
namespace {

/// Long enough to be interrupted, and with a trace that takes a while to write.
QString longExperiment() {
    return writeExperimentFile(
        "repeats=12; [data]; generator='two-gaussians'; rows=4000; features=10; [budget]; passes=10; "
        "checkpoints=200;"
        "[[run]]; method='saga'; [[run]]; method='sgd'; step='tune'; [[run]]; method='svrg'");
}

int storedEntries() {
    return crescendo({"cache"}).out.section("entries", 1).section('\n', 0, 0).remove(',').toInt();
}

int countRuns(const QString& folder, const QString& key, const QJsonValue& value) {
    const QJsonArray runs = jsonOf(readFile(folder + "/summary.json"))["runs"].toArray();
    return static_cast<int>(
        std::count_if(runs.begin(), runs.end(), [&](const QJsonValue& run) { return run[key] == value; }));
}

} // namespace

class FaultsTest : public QObject {
    Q_OBJECT

private slots:
    void init() {
        QCOMPARE(crescendo({"cache", "--clear"}).status, 0);
        QCOMPARE(storedEntries(), 0);
    }

    void noOutputReplacesAnInput() {
        const QByteArray rows = QByteArray("x,label\n") + QByteArray("1,a\n2,b\n3,a\n").repeated(10);
        const QString data = writeFile("trace.csv", rows);
        const QString alias = scratchPath("alias.csv");
        QVERIFY(QFile::link(data, alias));
        for (const QStringList& output : {QStringList{"--table", data},
                                          {"--series", alias},
                                          {"--save", data},
                                          {"--out", QFileInfo(data).path()}}) {
            const Outcome outcome = crescendo(QStringList{"compare", data, "--method", "saga"} + output);
            QCOMPARE(outcome.status, 2);
            VERIFY_CONTAINS(outcome.error, "the experiment reads this file");
            QCOMPARE(readFile(data), rows);
        }
    }

    void aRunThatFailsOnItsWayFailsAlone() {
        for (const QByteArray step : {"0.1", "'tune'"}) {
            const QString out = scratchPath("out");
            const Outcome outcome = crescendo(
                {"run",
                 writeExperimentFile(
                     "[data]; generator='line'; [budget]; passes=50; [[run]]; method='saga'; [[run]]; "
                     "method='growing-batch'; schedule={kind='formula', size='sqrt(20-k)'}; step=" +
                     step),
                 "--out", out});
            QCOMPARE(outcome.status, 1);
            VERIFY_CONTAINS(outcome.error, "sqrt(20-k)");
            VERIFY_CONTAINS(outcome.out, "failed");
            QCOMPARE(countRuns(out, "stop", "budget"), 1);
        }
    }

    void aRerunLeavesNoFileOfEarlierResults() {
        const QString experiment = writeExperimentFile("[data]; generator='line'; [[run]]; method='saga'");
        const QString out = scratchPath("out");
        crescendo({"run", experiment, "--out", out, "--weights", "--log-samples"});
        QCOMPARE(QDir(out).entryList(QDir::Files).size(), 6);
        QVERIFY(QFile::copy(experiment, out + "/notes.txt"));
        crescendo({"run", experiment, "--out", out, "--set", "problem.l2=1"});
        QCOMPARE(QDir(out).entryList(QDir::Files | QDir::Hidden),
                 (QStringList{"notes.txt", "results.crescendo", "summary.json", "trace.csv"}));
    }

    void whatCannotFitIsRefusedBeforeItIsTried() {
        qputenv("CRESCENDO_MEMORY_MB", "200");
        const Outcome wide =
            crescendo({"compare", writeFile("wide.svm", "1 1:1\n-1 2:1\n1 3:1\n-1 200000000:1\n")});
        qunsetenv("CRESCENDO_MEMORY_MB");
        VERIFY_CONTAINS(wide.error, "working on 200,000,000 features");
        const QByteArray steps = QByteArray("0.1,").repeated(200);
        const Outcome many = crescendo(
            {"run",
             writeExperimentFile("repeats=10000; [data]; generator='line'; [[run]]; method='sgd'; step=[" +
                                 steps + "]")});
        QCOMPARE(many.status, 2);
        VERIFY_CONTAINS(many.error, "over the limit of 1,000,000 repeats");
    }

    void reusedTimesAreMarkedAndTheStoreCanBeBypassed() {
        const QString experiment = writeExperimentFile("[data]; generator='line'; [[run]]; method='saga'");
        const QString out = scratchPath("out");
        QVERIFY(!crescendo({"run", experiment, "--no-cache"}).out.contains("stored"));
        QCOMPARE(storedEntries(), 0);
        crescendo({"run", experiment});
        VERIFY_CONTAINS(crescendo({"run", experiment, "--out", out, "--table", out + "/table.csv"}).out,
                        "Times with * are stored");
        QCOMPARE(countRuns(out, "seconds_reused", true), 1);
        QVERIFY(readFile(out + "/table.csv").endsWith(",yes\n"));
        crescendo({"run", experiment, "--out", out, "--no-cache"});
        QCOMPARE(countRuns(out, "seconds_reused", false), 1);
    }

    void killingAtAnyMomentLeavesFilesWholeAndChangesNoNumber() {
        const QString experiment = longExperiment();
        const QString out = scratchPath("out");
        const QStringList arguments{"run", experiment, "--out", out, "--series", out + "/series.csv"};
        QElapsedTimer clock;
        clock.start();
        QCOMPARE(crescendo(arguments + QStringList{"--no-cache"}).status, 0);
        const auto duration = static_cast<int>(clock.elapsed());
        const QByteArray trace = untimedTrace(out);
        const QByteArray series = readFile(out + "/series.csv");

        // The store fills as this goes on, so the later kills fall on the writing of the results.
        QRandomGenerator random(1);
        int killed = 0;
        for (int round = 0; round < 25; ++round) {
            QProcess process;
            process.start(PROGRAM, arguments);
            killed += process.waitForFinished(1 + random.bounded(duration / 2)) ? 0 : 1;
            process.kill();
            process.waitForFinished(-1);
            QVERIFY(untimedTrace(out) == trace && readFile(out + "/series.csv") == series);
            QCOMPARE(countRuns(out, "stop", "budget"), 36);
            QCOMPARE(crescendo({"merge", out}).status, 0);
        }
        QVERIFY(killed > 0);
        QCOMPARE(crescendo(arguments).status, 0);
        QVERIFY(untimedTrace(out) == trace && countRuns(out, "seconds_reused", true) > 0);
    }

    void anInterruptWritesWhatIsFinishedAndTheSweepGoesOn() {
        // Only the budget of time ends the second run, so the interrupt always finds it going.
        const QString experiment = writeExperimentFile(
            "[data]; generator='line'; [problem]; l2=0.1; [budget]; seconds=600; measure=['objective'];"
            "[[run]]; method='lbfgs'; [[run]]; method='sgd'; step=1e-6");
        const QString out = scratchPath("out");
        QProcess process;
        process.start(PROGRAM, {"run", experiment, "--out", out, "--jobs", "1"});
        QVERIFY(QTest::qWaitFor([] { return storedEntries() >= 1; }, 120'000));
        QTest::qWait(100);
        QCOMPARE(kill(static_cast<pid_t>(process.processId()), SIGINT), 0);
        QVERIFY(process.waitForFinished(60'000) && process.exitCode() == 1);
        VERIFY_CONTAINS(process.readAllStandardError(), "interrupted");
        QCOMPARE(countRuns(out, "stop", "cancelled"), 1);
        QVERIFY(untimedTrace(out).contains("\nL-BFGS,0,0,") &&
                crescendo({"merge", out}).out.contains("cancelled"));

        const QByteArray text = readFile(experiment);
        writeFile(experiment, text.left(text.lastIndexOf("[[run]]")));
        QCOMPARE(crescendo({"run", experiment, "--out", out}).status, 0);
        QCOMPARE(countRuns(out, "seconds_reused", true), 1);
    }

    void twoProcessesShareAStore() {
        const QString experiment = longExperiment();
        const QStringList folders{scratchPath("a"), scratchPath("b"), scratchPath("alone")};
        // So small that each prunes what the other is about to read.
        qputenv("CRESCENDO_CACHE_MB", "0.5");
        const auto restore = qScopeGuard([] { qunsetenv("CRESCENDO_CACHE_MB"); });
        std::array<QProcess, 2> processes;
        for (std::size_t p = 0; p < 2; ++p) {
            processes[p].start(PROGRAM, {"run", experiment, "--out", folders[static_cast<int>(p)]});
        }
        crescendo({"run", experiment, "--out", folders[2], "--no-cache"});
        for (QProcess& process : processes) {
            process.waitForFinished(-1);
            QCOMPARE(process.readAllStandardError(), "");
        }
        QVERIFY(untimedTrace(folders[0]) == untimedTrace(folders[2]) &&
                untimedTrace(folders[1]) == untimedTrace(folders[2]));
        QVERIFY(storedEntries() > 0 && storedEntries() < 36);
    }

    void aFullDiskIsAWarningForTheStoreAndAnErrorForTheResults() {
        const QString experiment = writeExperimentFile("[data]; generator='line'; [[run]]; method='saga'");
        const QString out = scratchPath("out");
        crescendo({"run", experiment, "--out", out, "--no-cache"});
        const QByteArray earlier = readFile(out + "/trace.csv");
        const QStringList limited{"-c", "ulimit -f 2; exec \"$@\"", "sh", PROGRAM, "run", experiment};
        const Outcome printed = execute("sh", limited);
        QCOMPARE(printed.status, 0);
        VERIFY_CONTAINS(printed.error, "warning: results are not being stored for reuse: cannot write");
        const Outcome written = execute("sh", limited + QStringList{"--out", out});
        QCOMPARE(written.status, 1);
        VERIFY_CONTAINS(written.error, "cannot write " + out + "/trace.csv: File too large");
        QCOMPARE(readFile(out + "/trace.csv"), earlier);
    }

    void aChangedDataFileIsNoticed() {
        const QString data = writeFile("rows", "1 1:1\n-1 2:1\n");
        const QString experiment =
            writeExperimentFile("[data]; path='" + data.toUtf8() + "'; [[run]]; method='gd'; [checksums]; '" +
                                data.toUtf8() + "'='0'");
        VERIFY_CONTAINS(crescendo({"run", experiment}).error,
                        "warning: " + data + " has changed since the experiment was saved");
    }

    void aNewerExperimentIsRefusedAndLeftAlone() {
        const QString experiment = writeExperimentFile("format=2; [future]; key=1");
        const QByteArray before = readFile(experiment);
        for (const char* command : {"run", "submit"}) {
            const Outcome outcome = crescendo({command, experiment, "--out", QFileInfo(experiment).path()});
            QCOMPARE(outcome.status, 2);
            VERIFY_CONTAINS(outcome.error, "format = 2: the file comes from a newer Crescendo");
        }
        QCOMPARE(readFile(experiment), before);
        QCOMPARE(QFileInfo(experiment).dir().entryList(QDir::AllEntries | QDir::NoDotAndDotDot),
                 QStringList{"experiment.toml"});
    }
};

CRESCENDO_SUITE(FaultsTest)

} // namespace crescendo::test

#include "faults_test.moc"
