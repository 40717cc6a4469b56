#include "tests/app/program.h"
#include "tests/support/suite.h"

// What needs no Slurm. tests/cluster/run tries a real one.
namespace crescendo::test {
namespace {

QString sweepExperiment() {
    return writeExperimentFile("repeats=3; [data]; generator='two-gaussians'; rows=300; features=4; "
                               "[budget]; passes=2; checkpoints=5;"
                               "[[run]]; method='saga'; [[run]]; method='egr'; step='tune'");
}

} // namespace

class ShardsTest : public QObject {
    Q_OBJECT

private slots:
    void theLastShardMergesAndTheFilesEqualALocalRun() {
        const QString experiment = sweepExperiment();
        const QString local = scratchPath("local");
        const QString out = scratchPath("out");
        crescendo({"run", experiment, "--out", local, "--weights", "--no-cache"});
        for (const char* shard : {"3/3", "1/3"}) {
            QCOMPARE(crescendo({"run", experiment, "--out", out, "--weights", "--shard", shard}).status, 0);
        }
        QVERIFY(!QFile::exists(out + "/trace.csv"));
        const Outcome early = crescendo({"merge", out});
        QCOMPARE(early.status, 1);
        VERIFY_CONTAINS(early.error, "1 of 3 parts in " + out + " is not finished (2)");
        QVERIFY(untimedTrace(out).contains("SAGA,1,") && !untimedTrace(out).contains("SAGA,0,"));

        VERIFY_CONTAINS(crescendo({"run", experiment, "--out", out, "--weights", "--shard", "2/3"}).out,
                        "Verdict");
        QCOMPARE(untimedTrace(out), untimedTrace(local));
        QCOMPARE(readFile(out + "/weights.csv"), readFile(local + "/weights.csv"));

        QVERIFY(QFile::resize(out + "/results.crescendo", 100));
        VERIFY_CONTAINS(crescendo({"merge", out}).error, "made again from their parts");
        QCOMPARE(crescendo({"merge", out}).error, "");
        // Parts do not stand in for later results of another run.
        crescendo({"run", experiment, "--out", out, "--set", "seed=2"});
        QVERIFY(QFile::resize(out + "/results.crescendo", 100));
        QCOMPARE(crescendo({"merge", out}).status, 2);
    }

    void aFolderExportsWithoutItsData() {
        const QString figure = scratchPath("figure.svg");
        const QString folder = QFileInfo(figure).path();
        QVERIFY(QFile::copy(SAMPLES "/format-1/results/results.crescendo", folder + "/results.crescendo"));
        const Outcome outcome =
            crescendo({"merge", folder, "--figure", figure, "--report", folder + "/report.html"});
        QCOMPARE(outcome.error, warningOfSample());
        QVERIFY(readFile(figure).contains("Hybrid L-BFGS") &&
                readFile(folder + "/report.html").contains("rows.svm"));
    }

    void thePrintedScriptRunsOnlyWhatIsMissing() {
        const QString experiment = sweepExperiment();
        const QString out = scratchPath("it's \"odd\" $(touch x) `a` %a\\\n#SBATCH --hold");
        const QStringList print{"submit", experiment, "--out", out, "--print"};
        const QString script =
            crescendo(print + QStringList{"--tasks", "3", "--partition", "long", "--time", "1:00:00", "--mem",
                                          "2G", "--sbatch=--account=lab"})
                .out;
        VERIFY_CONTAINS(script, "#SBATCH --array=1-3\n");
        VERIFY_CONTAINS(script, "#SBATCH --partition=long\n#SBATCH --time=1:00:00\n#SBATCH --mem=2G\n#SBATCH "
                                "--account=lab\nexec ");
        const auto runTask = [&](const QString& task) {
            return execute("env", {"SLURM_ARRAY_TASK_ID=" + task, "sh", "-c", script});
        };
        QCOMPARE(runTask("2").status, 0);
        VERIFY_CONTAINS(crescendo(print).out, "#SBATCH --array=1,3\n");
        runTask("1");
        runTask("3");
        QVERIFY(untimedTrace(out).contains("SAGA,2,") && crescendo(print).out.isEmpty());

        const QDir parts(out + "/parts");
        writeFile(parts.filePath(parts.entryList({"*-3"}).at(0) + "/2.crescendo"), "damaged");
        VERIFY_CONTAINS(crescendo(print).out, "#SBATCH --array=2\n");
    }

    void wrongUsageIsNamed() {
        const QString experiment = sweepExperiment();
        const QString out = scratchPath("out");
        for (const char* shard : {"0/3", "4/3", "3", "1/2/3", "1.5/3", "1/1000000"}) {
            const Outcome outcome = crescendo({"run", experiment, "--out", out, "--shard", shard});
            QVERIFY2(outcome.status == 2 && outcome.error.contains("must be I/N"), shard);
        }
        VERIFY_CONTAINS(crescendo({"run", experiment, "--shard", "1/2"}).error, "need --out");
        const Outcome injected =
            crescendo({"submit", experiment, "--out", out, "--print", "--partition", "a\nrm -r ."});
        QVERIFY(injected.status == 2 && injected.out.isEmpty());
        const Outcome noSlurm =
            execute("env", {"PATH=/nonexistent", PROGRAM, "submit", experiment, "--out", out});
        QCOMPARE(noSlurm.status, 1);
        VERIFY_CONTAINS(noSlurm.error, "does not seem to have Slurm");
    }
};

CRESCENDO_SUITE(ShardsTest)

} // namespace crescendo::test

#include "shards_test.moc"
