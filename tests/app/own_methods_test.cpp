#include "tests/app/script_races.h"
#include "tests/support/suite.h"

namespace crescendo::test::scripts {

/// What a method's script can ask of its problem, and tell about itself.
class OwnMethodsTest : public QObject {
    Q_OBJECT

    /// Twenty iterations of SGD on 32 rows, with one more line in its loop.
    static Race sgdWith(const QByteArray& line, const QByteArray& head = "", const QByteArray& tables = "",
                        const QStringList& options = {"--no-cache"}) {
        const QString script = writeFile("mine.py", "import numpy as np\n" + head +
                                                        "\ndef method(problem, step, rng):\n"
                                                        "    w = problem.start.copy()\n"
                                                        "    for k in range(1, 10**9):\n"
                                                        "        rows = rng.permutation(problem.n)[:32]\n"
                                                        "        " +
                                                        line +
                                                        "\n"
                                                        "        w -= step * problem.gradient(w, rows)\n"
                                                        "        yield w\n");
        return race("[data]; generator='two-gaussians'; rows=200; features=4; [budget]; iterations=20; "
                    "checkpoints=4;" +
                        ownRun(script) + "step=0.1;" + tables,
                    options);
    }

    /// In the last line of trace.csv.
    static double lastOf(const Race& done, const QByteArray& column) {
        const QByteArrayList lines = readFile(done.folder + "/trace.csv").trimmed().split('\n');
        return lines.back().split(',').value(lines.front().split(',').indexOf(column)).toDouble();
    }

private slots:
    void theBatchHasEachCallsRowsOnce_data() {
        QTest::addColumn<QByteArray>("line");
        QTest::addColumn<double>("batch");
        QTest::addColumn<double>("gradients");
        QTest::newRow("line search") << QByteArray("problem.value(w, rows), problem.value(-w, rows[::-1])")
                                     << 32.0 << 96.0;
        QTest::newRow("parts") << QByteArray("[problem.gradient(w, row) for row in rows]") << 32.0 << 64.0;
        QTest::newRow("others") << QByteArray("problem.value(w, np.setdiff1d(range(200), rows)[:8])") << 40.0
                                << 40.0;
        QTest::newRow("all") << QByteArray("problem.value(w)") << 200.0 << 232.0;
        QTest::newRow("counted") << QByteArray("problem.count(5)") << 37.0 << 37.0;
    }

    void theBatchHasEachCallsRowsOnce() {
        QFETCH(QByteArray, line);
        QFETCH(double, gradients);
        const Race done = sgdWith(line);
        QTEST(lastOf(done, "batch"), "batch");
        QCOMPARE(lastOf(done, "gradients"), 20 * gradients);
    }

    void singleRowsHaveGradientsOfTheirOwn() {
        const Race done =
            sgdWith("assert np.allclose(problem.gradients(w, rows), [problem.gradient(w, i) for i in rows])");
        QCOMPARE(done.outcome.status, 0);
        QCOMPARE(lastOf(done, "gradients"), 20 * 96);
    }

    void threadsGetTheirOwnGradients() {
        const Race done =
            sgdWith("points = rng.normal(size=(200, 4)); "
                    "assert np.array_equal(list(pool.map(problem.gradient, points)), "
                    "list(map(problem.gradient, points)))",
                    "from concurrent.futures import ThreadPoolExecutor\npool = ThreadPoolExecutor(4)");
        QCOMPARE(done.outcome.status, 0);
        QCOMPARE(lastOf(done, "gradients"), 20 * (400 * 200 + 32));
    }

    void workerProcessesCanImportTheScript() {
        const QByteArray head = "import multiprocessing\n"
                                "def twice(v): return 2 * v\n"
                                "def spread(*values):\n"
                                "    with multiprocessing.get_context('spawn').Pool(1) as pool:\n"
                                "        return pool.map(twice, values)";
        QCOMPARE(sgdWith("assert k > 1 or spread(1, 2) == [2, 4]", head).outcome.status, 0);
        VERIFY_CONTAINS(sgdWith("spread(problem)", head).outcome.error, "would go uncounted");
    }

    void reportsBecomeColumnsAndPlots() {
        const QByteArray line = "problem.report(batch=7, step=1 / k, angle=2 * k)";
        const QString series = scratchPath("series.csv");
        for (const bool isStored : {false, true}) {
            const Race done = sgdWith(line, "", "[[plot]]; y='angle'", {"--series", series});
            QCOMPARE(done.summary["runs"][0]["seconds_reused"].toBool(), isStored);
            QCOMPARE((QList{lastOf(done, "batch"), lastOf(done, "step"), lastOf(done, "angle")}),
                     (QList<double>{7, 0.05, 40}));
            VERIFY_CONTAINS(readFile(series), "angle");
            VERIFY_CONTAINS(readFile(series), ",40");
        }
    }

    void aWrongReportIsNamed() {
        VERIFY_CONTAINS(sgdWith("problem.report(gap=1)").outcome.error,
                        "line 7: Crescendo measures gap itself");
        VERIFY_CONTAINS(sgdWith("problem.report(angle=w)").outcome.error, "one number for angle");
    }

    void compilingIsNotTimed() {
        const Race done = sgdWith("k == 1 and compile()", "import time\ndef compile():\n"
                                                          "    end = time.process_time() + 0.5\n"
                                                          "    while time.process_time() < end: pass");
        VERIFY_CONTAINS(done.outcome.error, "taken for compiling");
        QCOMPARE_LT(lastOf(done, "seconds"), 0.5);
    }

    void singlePrecisionIsNoWrongGradient() {
        const auto raceWith = [](const QByteArray& factor, int seed) {
            const QString script =
                writeFile("single.py",
                          QByteArray(logistic) +
                              "exact = loss\n"
                              "def loss(*arrays):\n"
                              "    value, gradient = exact(*(array.astype(np.float32) for array in arrays))\n"
                              "    return value, gradient * np.float32(" +
                              factor + ")\n");
            return race("seed=" + QByteArray::number(seed) + ";" + rows + "loss='python'; script='" +
                        script.toUtf8() + "'; [[run]]; method='gd'; [[plot]]; y='objective'")
                .outcome;
        };
        for (int seed = 1; seed <= 4; ++seed) {
            QCOMPARE(raceWith("1", seed).status, 0);
        }
        VERIFY_CONTAINS(raceWith("1.02", 1).error, "disagrees with finite differences");
    }
};

CRESCENDO_SUITE(OwnMethodsTest)

} // namespace crescendo::test::scripts

#include "own_methods_test.moc"
