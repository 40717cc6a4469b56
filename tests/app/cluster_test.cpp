#include "core/support/memory_limits.h"
#include "tests/app/program.h"
#include "tests/support/suite.h"

#include <QDir>
#include <sys/stat.h>

namespace crescendo::test {

class ClusterTest : public QObject {
    Q_OBJECT

    QString tools_;
    QString experiment_;
    QString out_;

    /// Stands in for one of Slurm's commands, and logs its arguments.
    void imitate(const QString& command, const QByteArray& script) {
        const QString path = writeFile(
            tools_ + "/" + command, "#!/bin/sh\ncd \"${0%/*}\"\necho \"$@\" >>\"$0.log\"\n" + script + "\n");
        QFile::setPermissions(path, QFile::permissions(path) | QFile::ExeOwner);
    }

    Outcome submit(const QStringList& options = {}) {
        return execute("env", QStringList{"PATH=" + tools_ + ":" + qEnvironmentVariable("PATH"), PROGRAM,
                                          "submit", experiment_, "--out", out_} +
                                  options);
    }

private slots:
    void init() {
        tools_ = scratchPath(".");
        out_ = scratchPath("out");
        experiment_ = writeExperimentFile("repeats=5; [data]; generator='line'; [[run]]; method='sgd'");
        imitate("sbatch", "cat >/dev/null; echo '41;far'");
        imitate("squeue", "");
        imitate("scontrol", "echo 'MaxArraySize            = 5'");
    }

    void theUsersOptionsGoOnTheCommandLine() {
        QCOMPARE(submit({"--partition=long", "--mem=800M"}).status, 0);
        VERIFY_CONTAINS(readFile(tools_ + "/sbatch.log"), " --partition=long --mem=800M");
    }

    void aJobIsKnownByItsNumberAndCluster() {
        VERIFY_CONTAINS(submit({"--sbatch=--job-name=mine"}).out, "Submitted job 41 with 4 of 4 tasks");
        imitate("squeue", "case \"$*\" in *--clusters=far*) printf 'CLUSTER: far\\n41 1 mine\\n41 2 "
                          "mine\\n42 3 mine\\n';; *) echo '41 4 mine';; esac");
        VERIFY_CONTAINS(submit().out, "with 2 of 4 tasks: 3-4");
    }

    void waitingOutlastsAFailureOfTheQueue() {
        imitate("squeue", "[ $(wc -l <squeue.log) != 2 ]");
        VERIFY_CONTAINS(submit({"--wait"}).error, "trying again");
        QCOMPARE_GT(readFile(tools_ + "/squeue.log").count('\n'), 2);
    }

    void whatIsNotQueuedIsNotRemembered() {
        VERIFY_CONTAINS(submit({"--tasks=5"}).error, "MaxArraySize allows 4 tasks");
        imitate("sbatch", "cat >/dev/null; echo refused >&2; exit 1");
        VERIFY_CONTAINS(submit({"--tasks=2"}).error, "sbatch failed: refused");
        imitate("sbatch", "cat >/dev/null; echo 'Job 7 to start at noon' >&2");
        QCOMPARE(submit({"--tasks=3", "--sbatch=--test-only"}).out,
                 "Job 7 to start at noon\nNothing was submitted.\n");
        imitate("sbatch", "cat >/dev/null; echo 8");
        VERIFY_CONTAINS(submit().out, "4 of 4 tasks");
    }

    void aTaskLeavesTheSharedExperimentInPlace() {
        QCOMPARE(submit().status, 0);
        const QString shared =
            out_ + "/parts/" + readFile(out_ + "/parts/open").trimmed() + "/experiment.toml";
        const auto inode = [&] {
            struct stat status{};
            return stat(qPrintable(shared), &status) == 0 ? status.st_ino : 0;
        };
        const auto before = inode();
        QCOMPARE(crescendo({"run", shared, "--out", out_, "--shard=1/4"}).status, 0);
        QVERIFY(before != 0 && inode() == before);
    }

    void theMemoryLimitIsThatOfTheOwnGroup() {
        const QDir root(scratchPath("."));
        for (const auto& [path, text] : {std::pair("proc/self/cgroup", "0::/slurm/job/step\n"),
                                         {"sys/fs/cgroup/slurm/memory.max", "9000\n"},
                                         {"sys/fs/cgroup/slurm/job/memory.max", "800\n"},
                                         {"sys/fs/cgroup/slurm/job/step/memory.max", "max\n"}}) {
            root.mkpath(QFileInfo(path).path());
            writeFile(root.filePath(path), text);
        }
        QCOMPARE(controlGroupLimit(root.path().toStdString()), 800);
        VERIFY_CONTAINS(execute("env", {"SLURM_MEM_PER_NODE=100", PROGRAM, "run", experiment_,
                                        "--set=data.rows=100000000"})
                            .error,
                        "but only 78");
    }

    void aDisplayThatDoesNotWorkGivesAPlainMessage() {
        const Outcome outcome = execute("env", {"-u", "DISPLAY", "-u", "QT_QPA_PLATFORM",
                                                "WAYLAND_DISPLAY=" + scratchPath("none"), PROGRAM});
        QCOMPARE(outcome.status, 1);
        VERIFY_CONTAINS(outcome.error, "crescendo: the display cannot be opened");
    }
};

CRESCENDO_SUITE(ClusterTest)

} // namespace crescendo::test

#include "cluster_test.moc"
