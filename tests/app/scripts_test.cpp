#include "core/data/checksum.h"
#include "tests/app/script_races.h"
#include "tests/support/suite.h"

#include <QDir>
#include <QJsonArray>
#include <QProcess>

#include <csignal>

namespace crescendo::test::scripts {

class ScriptsTest : public QObject {
    Q_OBJECT

    static bool isAlive(const QByteArray& id) {
        QFile status("/proc/" + id + "/stat");
        return status.open(QIODevice::ReadOnly) && !status.readAll().contains(") Z ");
    }

private slots:
    void anEditDuringARunChangesNoneOfItsRepeats() {
        // The script rewrites itself and its module, as an editor would meanwhile.
        const QString script =
            writeFile("edited.py", "import importlib, pathlib\n"
                                   "scale = importlib.import_module('sca' + 'le')\n"
                                   "def method(problem, step, rng):\n"
                                   "    pathlib.Path(scale.__file__).write_text('factor = 0.5 + 0')\n"
                                   "    pathlib.Path(__file__).write_text('broken(')\n"
                                   "    while True:\n"
                                   "        yield -scale.factor * step * problem.gradient(problem.start)\n");
        const QString module = QFileInfo(script).dir().filePath("scale.py");
        const QByteArray source = readFile(script);
        const auto raceWith = [&](const QByteArray& factor, const QByteArray& vary) {
            writeFile(script, source);
            writeFile(module, "factor = " + factor);
            return race("repeats=3; vary='" + vary + "';" + rows + ownRun(script), {"--jobs", "1"});
        };
        const Race first = raceWith("1", "rows");
        QCOMPARE(first.objective(2), first.objective(0));
        QCOMPARE_NE(raceWith("2", "rows").objective(0), first.objective(0));
        QCOMPARE(raceWith("1", "data").outcome.status, 0);
    }

    void aModuleBesideAScriptStartsAfreshInEachRun() {
        const QString script =
            writeFile("stateful.py",
                      "import clock\n"
                      "def method(problem, step, rng):\n"
                      "    clock.runs += 1\n"
                      "    while True:\n"
                      "        yield problem.start - clock.runs * step * problem.gradient(problem.start)\n");
        writeFile(QFileInfo(script).dir().filePath("clock.py"), "runs = 0\n");
        const Race repeated = race("repeats=6;" + rows + ownRun(script), {"--no-cache", "--jobs", "1"});
        QCOMPARE(repeated.outcome.status, 0);
        for (int repeat = 1; repeat < 6; ++repeat) {
            QCOMPARE(repeated.objective(repeat), repeated.objective(0));
        }
    }

    void aScriptEndsInAnOrderlyWay() {
        const QString log = scratchPath("log");
        const QString script =
            writeFile("tidy.py", "import tempfile\nlog = open('" + log.toUtf8() +
                                     "', 'a')\n"
                                     "folder = tempfile.TemporaryDirectory(dir='" +
                                     QFileInfo(log).path().toUtf8() +
                                     "')\n"
                                     "def method(problem, step, rng):\n"
                                     "    try:\n"
                                     "        while True:\n"
                                     "            yield -step * problem.gradient(problem.start)\n"
                                     "    finally:\n"
                                     "        log.write('x')\n");
        QCOMPARE(race("repeats=4;" + rows + ownRun(script)).outcome.status, 0);
        QCOMPARE(readFile(log), "xxxx");
        QVERIFY(QFileInfo(log).dir().entryList({"tmp*"}).empty());
    }

    void aScriptIsJudgedAsTheBuiltInMethodIs() {
        const Race done = race(rows + ownRun(writeFile("own.py", descent)) +
                               "step=0.25; parameters={times=[2, 3]}; [[run]]; method='gd'; step=0.5");
        QCOMPARE(done.outcome.status, 0);
        VERIFY_CLOSE(done.objective(0), done.objective(2), 1e-14);
        QCOMPARE_LT(done.objective(1), done.objective(0));
        QVERIFY(done.summary["runs"][0]["gradients"] == 900 &&
                done.summary["runs"][1]["label"] == "own, times=3");
        VERIFY_CONTAINS(done.outcome.out, "Times with † include Python.");
    }

    void anIterationBeyondTheBudgetDoesNotCount() {
        const QByteArray text =
            rows + ownRun(writeFile("own.py", descent)) + "step=0.5; [[run]]; method='gd'; step=0.5";
        const auto finalUnder = [&](const char* passes) {
            return race(text, {"--no-cache", QString("--set=budget.passes=") + passes})
                .summary["comparison"]["ranking"][0]["final"]["median"]
                .toDouble();
        };
        QCOMPARE(finalUnder("2.5"), finalUnder("2"));
    }

    void tuningAndRepeatsDoNotDependOnTheThreads() {
        const QString script = writeFile("own.py", "import numpy as np\n"
                                                   "calls = []\n"
                                                   "def method(problem, step, rng):\n"
                                                   "    w = problem.start\n"
                                                   "    while True:\n"
                                                   "        calls.append(np.random.rand())\n"
                                                   "        w -= step / len(calls) ** calls[0] * "
                                                   "problem.gradient(w, rng.integers(problem.n, size=10))\n"
                                                   "        yield w\n");
        const QByteArray text = QByteArray("repeats=3;") + rows + ownRun(script) + "step='tune'";
        const Race one = race(text, {"--no-cache", "--jobs=1"});
        QCOMPARE(untimedTrace(one.folder), untimedTrace(race(text, {"--no-cache", "--jobs=3"}).folder));
        QVERIFY(one.objective(0) != one.objective(1) &&
                one.summary["curves"][0]["tuning"]["candidates"].toArray().size() > 5);
    }

    void theStoreKnowsAScriptByItsContent() {
        const QString script = writeFile("own.py", descent);
        const double first = race(rows + ownRun(script), {}).objective(0);
        QVERIFY(race(rows + ownRun(writeFile("copy.py", descent)), {}).summary["runs"][0]["seconds_reused"] ==
                true);
        writeFile(script, QByteArray(descent).replace("times=1", "times=2"));
        QCOMPARE_LT(race(rows + ownRun(script), {}).objective(0), first);

        const QString loss = writeFile("loss.py", logistic);
        const QByteArray text =
            rows + ("loss='python'; script='" + loss.toUtf8() + "'; [[run]]; method='gd'");
        const double before = race(text, {}).objective(0);
        writeFile(loss, QByteArray(logistic).replace(".sum()", ".sum() + y.size"));
        VERIFY_CLOSE(race(text, {}).objective(0), before + 1, 1e-6);
    }

    void theStoreNoticesAChangeToAModuleBesideAScript() {
        const QString folder = scratchPath("");
        writeFile(folder + "/pace.py", "from factor import value\n");
        const QByteArray paced = "import pace\n" + QByteArray(descent).replace("times=1", "times=pace.value");
        const QByteArray shifted =
            "import pace\n" + QByteArray(logistic).replace(".sum()", ".sum() + pace.value * y.size");
        const QByteArray method = rows + ownRun(writeFile(folder + "/paced.py", paced)) + "step=0.25";
        const QByteArray loss =
            rows + ("loss='python'; script='" + writeFile(folder + "/shifted.py", shifted).toUtf8() +
                    "'; [[run]]; method='gd'");
        writeFile(folder + "/factor.py", "value = 1\n");
        const double slow = race(method, {}).objective(0);
        const double before = race(loss, {}).objective(0);
        QVERIFY(race(method, {}).summary["runs"][0]["seconds_reused"] == true);

        writeFile(folder + "/factor.py", "value = 2\n");
        QCOMPARE_LT(race(method, {}).objective(0), slow);
        VERIFY_CLOSE(race(loss, {}).objective(0), before + 1, 1e-6);
    }

    void nothingRunsWithoutConsent() {
        const QString mark = scratchPath("ran");
        const QString script =
            writeFile("own.py", "open('" + mark.toUtf8() + "', 'w')\n" + descent + logistic);
        const QString data = SAMPLES "/format-1/rows.svm";
        const QString asMethod = writeExperimentFile(rows + ownRun(script));
        const QString asLossOfCase =
            writeExperimentFile(rows + ("[[case]]; problem={loss='python', script='" + script.toUtf8() +
                                        "'}; [[run]]; method='gd'"));
        for (const QStringList& arguments :
             {QStringList{"run", asMethod},
              {"run", asLossOfCase},
              {"submit", asMethod, "--print", "--out", scratchPath("out")},
              {"compare", data, "--method", script},
              {"compare", data, "--set=problem.loss=python", "--set=problem.script=" + script}}) {
            const Outcome outcome = crescendo(arguments);
            QCOMPARE(outcome.status, 2);
            VERIFY_CONTAINS(outcome.error, "--allow-scripts");
        }
        QVERIFY(!QFile::exists(mark));
        VERIFY_CONTAINS(
            crescendo({"submit", asMethod, "--print", "--allow-scripts", "--out", scratchPath("out")}).out,
            " --allow-scripts");
        const Race done = race(rows + ownRun(script));
        QVERIFY(QFile::remove(mark));
        VERIFY_CONTAINS(crescendo({"merge", done.folder}).out, "own");
        QVERIFY(!QFile::exists(mark));
    }

    void aFaultCostsOnlyItsOwnRun_data() {
        QTest::addColumn<QByteArray>("line");
        QTest::addColumn<QString>("message");
        const auto fault = [](const char* name, const char* line, const char* message) {
            QTest::newRow(name) << QByteArray(line) << QString(message);
        };
        fault("raises", "1 / 0", "own.py, line 3: ZeroDivisionError");
        fault("syntax", "yield (", "own.py, line 3: SyntaxError");
        fault("exits", "raise SystemExit(0)", "own.py, line 3: SystemExit");
        fault("aborts", "__import__('os').abort()", "own.py\", line 3 in method");
        fault("hangs", "while True: pass", "gave no answer for 0.5 s");
        fault("floods", "while True: print('x' * 100)", "gave no answer for 0.5 s");
        fault("idles", "while True: yield problem.start", "line 3: keeps yielding without doing work");
        fault("shape", "yield problem.start[:1]",
              "line 3: yields weights of shape (1,), and the problem has 4");
        fault("nothing", "yield", "line 3: yields nothing");
        fault("row", "problem.gradient(problem.start, [150])", "line 3: there is no row 150");
        fault("fractions", "problem.gradient(problem.start, [0.5])", "line 3: rows must be");
        fault("scalar", "problem.gradient(0)", "line 3: the weights have shape ()");
    }

    void aFaultCostsOnlyItsOwnRun() {
        QFETCH(QByteArray, line);
        QFETCH(QString, message);
        const QString script = writeFile(
            "own.py", "def method(problem, step, rng):\n    yield problem.start\n    " + line + "\n");
        const Race done = race(rows + ownRun(script) + (message.contains("0.5 s") ? "timeout=0.5;" : "") +
                                   "[[run]]; method='saga'",
                               {"--no-cache", "--jobs=1"});
        QCOMPARE(done.outcome.status, 1);
        VERIFY_CONTAINS(done.outcome.error, message);
        QCOMPARE_LT(done.outcome.error.size(), 10'000);
        QCOMPARE(untimedTrace(done.folder).count("\nSAGA,"), 7);
        VERIFY_CONTAINS(crescendo({"merge", done.folder}).out, "failed");
    }

    void noProcessOutlivesTheProgram() {
        for (const int signal : {SIGINT, SIGKILL}) {
            const QString ids = scratchPath("ids");
            const QString script = writeFile("own.py", "import os, pathlib, subprocess\n"
                                                       "def method(problem, step, rng):\n"
                                                       "    other = subprocess.Popen(['sleep', '600'])\n"
                                                       "    pathlib.Path('" +
                                                           ids.toUtf8() +
                                                           "').write_text(f'{os.getpid()} {other.pid}')\n"
                                                           "    yield sum(range(10**18))\n");
            QProcess program;
            program.start(PROGRAM, {"run", writeExperimentFile(rows + ownRun(script)), "--allow-scripts"});
            QVERIFY(QTest::qWaitFor([&] { return QFileInfo(ids).size() > 0; }, 60'000));
            kill(static_cast<pid_t>(program.processId()), signal);
            QVERIFY(program.waitForFinished());
            QVERIFY(QTest::qWaitFor([&] { return std::ranges::none_of(readFile(ids).split(' '), isAlive); }));
        }
    }

    void aLossInPythonGivesTheBuiltInNumbers() {
        const QByteArray runs = "intercept=true; [[run]]; method='saga'; step=0.05; [[run]]; "
                                "method='hybrid-lbfgs'; schedule={kind='norm-test'};" +
                                ownRun(writeFile("own.py", descent)) + "step=0.5";
        const Race own =
            race(rows + ("loss='python'; script='" + writeFile("loss.py", logistic).toUtf8() + "';") + runs);
        const Race builtIn = race(rows + runs);
        for (int run = 0; run < 3; ++run) {
            VERIFY_CLOSE(own.objective(run), builtIn.objective(run), 1e-10);
            VERIFY_CLOSE(own.summary["runs"][run]["test_loss"].toDouble(),
                         builtIn.summary["runs"][run]["test_loss"].toDouble(), 1e-10);
        }
        VERIFY_CLOSE(own.summary["problem"]["optimum"].toDouble(),
                     builtIn.summary["problem"]["optimum"].toDouble(), 1e-9);
    }

    void aMethodNeverRunsOnALossThatWasEditedMeanwhile() {
        const QString loss =
            writeFile("moving.py",
                      logistic + QByteArray("with open(__file__, 'a') as file:\n    file.write('\\n#')\n"));
        const Race edited =
            race(rows + ("loss='python'; script='" + loss.toUtf8() + "'; [[run]]; method='saga';") +
                 ownRun(writeFile("own.py", descent)));
        QCOMPARE(edited.outcome.status, 1);
        VERIFY_CONTAINS(edited.outcome.error, "moving.py has changed since it was read");
        QCOMPARE_GT(edited.objective(0), 0);
    }

    void aWrongLossIsRefused() {
        const auto refusalWith = [](const QByteArray& script) {
            return race(rows + ("loss='python'; script='" + writeFile("loss.py", script).toUtf8() +
                                "'; [[run]]; method='saga'"))
                .outcome.error;
        };
        VERIFY_CONTAINS(refusalWith(QByteArray(logistic).replace("(-y /", "(-1.01 * y /")),
                        "loss.py: the gradient disagrees with finite differences");
        VERIFY_CONTAINS(refusalWith(QByteArray(logistic).replace(".sum(), X.T", ".mean(), X.T / y.size")),
                        "return the sum over the rows, not the mean");
        VERIFY_CONTAINS(refusalWith(descent), "defines no function named loss");
    }

    void theExamplesRun() {
        for (const char* name : {"methods", "loss"}) {
            const QString out = scratchPath("out");
            const Outcome outcome = crescendo({"run", QString(EXAMPLES "/python/%1.toml").arg(name),
                                               "--allow-scripts", "--set=repeats=1", "--out", out});
            QVERIFY2(outcome.status == 0, qPrintable(outcome.error));
            const QJsonObject summary = jsonOf(readFile(out + "/summary.json"));
            for (const QJsonValue line : summary["comparison"]["ranking"].toArray()) {
                QCOMPARE_LT(line["final"]["median"].toDouble() / summary["problem"]["optimum"].toDouble(),
                            name == QByteArray("loss") ? 10 : 0.05);
            }
        }
    }

    void aMissingInterpreterIsNamed() {
        const QString experiment = writeExperimentFile(rows + ownRun(writeFile("own.py", descent)));
        const Outcome outcome = execute("env", {"CRESCENDO_PYTHON=no-such-python", PROGRAM, "run", experiment,
                                                "--allow-scripts", "--no-cache"});
        VERIFY_CONTAINS(outcome.error, "\"no-such-python\" could not be started");
    }

    void whatIsPassedOnDoesNotSayWhereTheAuthorKeepsThings() {
        const QDir own(scratchPath("alice"));
        QVERIFY(own.mkpath("first") && own.mkpath("second"));
        const QByteArray first =
            writeFile(own.filePath("first/rows.svm"), QByteArray("1 1:1\n-1 2:1\n").repeated(9)).toUtf8();
        const QByteArray second =
            writeFile(own.filePath("second/rows.svm"), QByteArray("1 1:2\n-1 2:1\n").repeated(9)).toUtf8();
        const QByteArray loss = writeFile(own.filePath("loss.py"), logistic).toUtf8();
        const QString report = scratchPath("report.html");
        const Race done =
            race("[data]; path='" + first + "'; [budget]; passes=1; checkpoints=2; [[case]]; data={path='" +
                     second + "'}; [[case]]; problem={loss='python', script='" + loss + "'};" +
                     ownRun(writeFile(own.filePath("good.py"), descent)) +
                     ownRun(writeFile(own.filePath("bad.py"),
                                      "def method(problem, step, rng):\n    yield 1 / 0\n")),
                 {"--no-cache", "--report", report});
        VERIFY_CONTAINS(done.outcome.error, "alice/bad.py");
        const QString neighbour = own.filePath("../results");
        QCOMPARE(crescendo({"compare", first, "--method=gd", "--out", neighbour}).status, 0);
        QVERIFY(!readFile(neighbour + "/summary.json").contains("alice"));
        const QString again = scratchPath("again.html");
        crescendo({"merge", done.folder, "--report", again});
        for (const QString& file : {report, again, done.folder + "/summary.json", done.folder + "/trace.csv",
                                    done.folder + "/results.crescendo"}) {
            QVERIFY2(readFile(file).contains("good") && !readFile(file).contains("alice"), qPrintable(file));
        }
        const QString experiment = done.summary["experiment"].toString();
        VERIFY_CONTAINS(experiment,
                        "\"rows.svm\" = \"" + QString::fromStdString(checksumOfFile(first.toStdString())));
        VERIFY_CONTAINS(experiment,
                        "\"2/rows.svm\" = \"" + QString::fromStdString(checksumOfFile(second.toStdString())));
        VERIFY_CONTAINS(done.summary["cases"][0]["curves"][1]["error"].toString(), "ZeroDivisionError");
    }

    void aScriptThatIsNotTheOneInTheChecksumsGivesAWarning() {
        const QString script = writeFile("own.py", descent);
        const QByteArray checksums = "[checksums]; '" + script.toUtf8() + "'='" +
                                     QByteArray::fromStdString(checksumOfFile(script.toStdString())) + "'";
        QVERIFY(!race(rows + ownRun(script) + checksums).outcome.error.contains("has changed"));
        writeFile(script, QByteArray(descent).replace("times=1", "times=2"));
        VERIFY_CONTAINS(race(rows + ownRun(script) + checksums).outcome.error, "own.py has changed");
    }
};

CRESCENDO_SUITE(ScriptsTest)

} // namespace crescendo::test::scripts

#include "scripts_test.moc"
