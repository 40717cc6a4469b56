#include "core/results/restate.h"
#include "core/run/session.h"
#include "core/store/archive.h"
#include "core/store/parts.h"
#include "core/store/result_files.h"
#include "core/store/sealed.h"
#include "core/store/summary.h"
#include "tests/core/experiments.h"
#include "tests/support/files.h"
#include "tests/support/suite.h"

#include <thread>

namespace crescendo::test {
namespace {

/// With every kind of unit: F*, repeats, steps side by side, tunings and probes, on two cases.
Experiment mixedWork() {
    return experimentFrom(
        "repeats=3;" + std::string(smallData) +
        "[budget]; passes=2; checkpoints=4; measure=['gap', 'distance']; [figure]; bounds=true;"
        "[[case]]; data={rows=100}; [[case]]; data={rows=200};"
        "[[run]]; method='saga'; [[run]]; method='sgd'; step=[0.01, 0.1, 1, 1e6]; [[run]]; method='saga'; "
        "label='twin';"
        "[[run]]; method='egr'; step='tune'; keep='best'; schedule={kind='exponential', rate=[0.1, 0.4]};"
        "[[plot]]; y='gap'; [[plot]]; kind='sensitivity'; [[plot]]; kind='heat-map'");
}

std::filesystem::path newFolder() {
    return QFileInfo(scratchPath("x")).path().toStdString();
}

std::size_t finishedRuns(const Results& results) {
    std::size_t count = 0;
    for (const CaseResults& one : results.cases) {
        for (const Curve& curve : one.curves) {
            count += curve.result ? static_cast<std::size_t>(
                                        std::ranges::count_if(curve.result->repeats, &RunResult::complete))
                                  : 0;
        }
    }
    return count;
}

} // namespace

class ResultFolderTest : public QObject {
    Q_OBJECT

private slots:
    void unfinishedResultsMoveCompleteOnesAside() {
        const auto folder = newFolder();
        const Results complete = resultsOf("[[run]]; method='saga'");
        Results unfinished = complete;
        unfinished.cases[0].curves[0].result = nullptr;
        QVERIFY(!writeResultFiles(complete, folder, {.withWeights = true}));
        QVERIFY(writeResultFiles(unfinished, folder) == folder / "previous");
        QVERIFY(!writeResultFiles(unfinished, folder)); // A second interruption keeps the copy.
        QCOMPARE(numbersOf(readResultFolder(folder / "previous").results), numbersOf(complete));
        QVERIFY(exists(folder / "previous/model.csv") && !exists(folder / "model.csv"));
    }

    void dataWithANameThatIsNotUtf8GiveAFolderThatOpens() {
        const auto folder = newFolder();
        const auto data = folder / "caf\xe9.svm";
        std::filesystem::copy_file(SAMPLES "/format-1/rows.svm", data);
        const Results results =
            runExperiment({.data = {{"path", data.string()}}, .runs = {{{"method", "saga"}}}});
        writeResultFiles(results, folder);
        QCOMPARE(numbersOf(readResultFolder(folder).results), numbersOf(results));
    }

    void twoWritersLeaveTheFilesOfOne() {
        const auto folder = newFolder();
        const std::array both{resultsOf("[[run]]; method='saga'"), resultsOf("[[run]]; method='svrg'")};
        for (int round = 0; round < 20; ++round) {
            {
                const std::jthread other([&] { writeResultFiles(both[0], folder); });
                writeResultFiles(both[1], folder);
            }
            const auto isOfSaga = [&](const char* name) {
                return readFile(QString::fromStdString(folder / name)).contains("SAGA");
            };
            QCOMPARE(isOfSaga("trace.csv"), isOfSaga("summary.json"));
        }
    }

    void aFolderGivesBackItsResults() {
        const Experiment pictures =
            experimentFrom("[data]; generator='noisy-images'; rows=4; side=8; [budget]; passes=1; "
                           "checkpoints=2; [[run]]; method='sgd'");
        for (const Experiment& experiment : {mixedWork(), pictures}) {
            const Results written = runExperiment(experiment, {.keepsWeights = true});
            const auto folder = newFolder();
            writeResultFiles(written, folder);
            const Results read = readResultFolder(folder).results;
            QVERIFY(read.plan.experiment == experiment && !read.cases[0].dataset);
            QCOMPARE(numbersOf(read), numbersOf(written));
            QCOMPARE(summaryJson(read), summaryJson(written));
            QCOMPARE(weightsCsv(read), weightsCsv(written));
            QCOMPARE(toArchive(read, folder), toArchive(written, folder));
            QCOMPARE(firstRun(read).frames.size(), experiment == pictures ? 3 : 0);
        }
    }

    /// If the numerics are meant to change, raise numericsVersion and add a sample; this one must still open.
    void theSampleOfFormat1OpensAndItsNumbersStillHold() {
        const Results stored = readResultFolder(SAMPLES "/format-1/results").results;
        QVERIFY(stored.plan.experiment == readExperiment(SAMPLES "/format-1/experiment.toml").experiment);
        QCOMPARE(finishedRuns(stored), 12);
        // Tuning may choose a better step than it did, so the tuned run is repeated with the stored choice.
        Experiment asChosen = stored.plan.experiment;
        asChosen.runs[0].set("step", stored.cases[0].curves[0].result->step);
        asChosen.runs[0].set("schedule", stored.cases[0].curves[0].member().settings["schedule"]);
        asChosen.runs[0].remove("keep");
        const Results fresh = runExperiment(asChosen);
        for (std::size_t c = 0; c < 6; ++c) {
            // A trace may have gained the iterate before a long iteration.
            RunResult same = firstRun(fresh, c);
            const Vector iterations = column(firstRun(stored, c), Quantity::Iteration);
            std::erase_if(same.trace, [&](const Checkpoint& checkpoint) {
                return std::ranges::count(iterations, checkpoint[Quantity::Iteration]) == 0;
            });
            VERIFY_BELOW(relativeError(column(same, Quantity::Objective),
                                       column(firstRun(stored, c), Quantity::Objective)),
                         1e-10);
        }
        QCOMPARE(fresh.checksums(), stored.checksums());
    }

    void aDamagedOrNewerArchiveIsRefusedByName() {
        const QByteArray good = readFile(SAMPLES "/format-1/results/results.crescendo");
        for (const auto& [bytes, message] : std::vector<std::pair<QByteArray, QString>>{
                 {good.left(500), "the file is damaged"},
                 {good.left(11), "the file is damaged"},
                 {"", "this is not a file of results"},
                 {QByteArray(good).replace(0, 11, "crescendo 2"), "format 2 comes from a newer Crescendo"},
                 {QByteArray::fromStdString(sealed("\xa0")), "cannot be understood"}}) {
            const QString path = writeFile(archiveName, bytes);
            VERIFY_CONTAINS(refusalOf([&] { readResultFolder(QFileInfo(path).path().toStdString()); }),
                            path + ": " + message);
        }
        VERIFY_CONTAINS(refusalOf([] { readResultFolder(newFolder()); }), "not a result folder");
    }

    void shardsDoEachRunOnceAndMergeToTheWhole() {
        const Experiment experiment = mixedWork();
        const Results whole = runExperiment(experiment, {.keepsWeights = true});
        const std::size_t units = ShardWork::unitsOf(planOf(experiment));
        QCOMPARE(units,
                 2 * (1 + 3 + 3 + 1 + 2 + 1)); // F*, SAGA, SGD, EGR, two probes of steps and one of growth.
        for (const std::size_t count : {std::size_t{1}, std::size_t{2}, std::size_t{5}, units + 1}) {
            const auto folder = newFolder();
            const Parts parts(folder, experiment, true, count);
            parts.open(experiment);
            QVERIFY(readResultFolder(folder).results.cases.empty());
            std::size_t runs = 0;
            for (std::size_t shard = count; shard-- > 0;) {
                QCOMPARE(readResultFolder(folder).missing.size(), shard + 1);
                const Results part =
                    runExperiment(experiment, {.keepsWeights = true, .shard = {shard, count}});
                parts.write(shard, part, true);
                runs += finishedRuns(part);
                QCOMPARE(finishedRuns(readResultFolder(folder).results), runs);
            }
            QCOMPARE(runs, finishedRuns(whole));
            QCOMPARE(numbersOf(parts.merged()), numbersOf(whole));
        }
    }

    void partsBelongToOneExperimentAndOneContent() {
        const QString file = writeFile("rows", "1 1:1\n-1 2:1\n");
        const auto nameFor = [](const QString& path, const std::string& method) {
            return Parts("out",
                         experimentFrom("[data]; path='" + path.toStdString() + "'; [[run]]; method='" +
                                        method + "'"),
                         false, 2)
                .name();
        };
        const std::string name = nameFor(file, "sgd");
        QCOMPARE(nameFor(writeFile("elsewhere", readFile(file)), "sgd"), name);
        QVERIFY(nameFor(file, "saga") != name);
        QVERIFY(nameFor(writeFile(file, "1 1:1\n-1 2:2\n"), "sgd") != name);
        QCOMPARE(rangesOfShards({0, 1, 2, 6, 8, 9}), "1-3,7,9-10");
    }

    void editsOfLooksRestateResultsAndOthersDoNot() {
        const Results results = runExperiment(mixedWork());
        Experiment edited = results.plan.experiment;
        edited.runs = {edited.runs[3], edited.runs[0]};
        edited.runs[1].set("label", "renamed");
        edited.cases[0].set("title", "small");
        QCOMPARE(numbersOf(restated(results, planOf(edited)).value()), numbersOf(runExperiment(edited)));

        // A probe has tuned this one, but has not run it.
        edited.runs[1].set("step", "tune");
        QVERIFY(!restated(results, planOf(edited)));
    }

    void aSavedExperimentNoticesChangedAndMovedData() {
        const QString data = writeFile("train", "1 1:1\n-1 2:1\n");
        const QDir home = QFileInfo(data).dir();
        writeFile(home.filePath("test"), "1 1:1\n");
        const Experiment experiment = experimentFrom(
            ("[data]; path='" + data + "'; test_path='" + home.filePath("test") + "'").toStdString());
        const std::string saved = home.filePath("a.toml").toStdString();
        writeExperiment(experiment, saved, runExperiment(experiment).checksums());
        QVERIFY(readExperiment(saved).changesIn(runExperiment(experiment).checksums()).empty());

        const QDir away = QFileInfo(writeFile("renamed", "1 1:1\n-1 2:2\n")).dir();
        QVERIFY(QFile::remove(data) && QFile::rename(home.filePath("test"), away.filePath("test")));
        ExperimentFile file = readExperiment(saved);
        QCOMPARE(file.missingFiles().size(), 2);
        file.relocate(data.toStdString(), away.filePath("renamed").toStdString());
        QVERIFY(file.missingFiles().empty());
        const auto changes = file.changesIn(runExperiment(file.experiment).checksums());
        QCOMPARE(changes.size(), 1);
        VERIFY_CONTAINS(QString::fromStdString(changes[0]), "renamed has changed since");
    }

    void theSamplesWithLaterKeysOpenAndTheirNumbersStillHold() {
        // A trace holds gaps only where the data are redrawn.
        using Sample = std::tuple<std::string, Quantity, std::size_t>;
        for (const auto& [version, quantity, runs] :
             {Sample("0.2", Quantity::Gap, 6), Sample("0.4", Quantity::Objective, 8)}) {
            const Results stored = readResultFolder(SAMPLES "/format-1/results-" + version).results;
            QVERIFY(stored.plan.experiment ==
                    readExperiment(SAMPLES "/format-1/experiment-" + version + ".toml").experiment);
            const Results fresh = runExperiment(stored.plan.experiment);
            for (std::size_t c = 0; c < stored.cases[0].curves.size(); ++c) {
                const RunResult& then = stored.cases[0].curves[c].result->repeats.at(1);
                const RunResult& now = fresh.cases[0].curves[c].result->repeats.at(1);
                VERIFY_BELOW(relativeError(column(now, quantity), column(then, quantity)), 1e-9);
            }
            QCOMPARE(finishedRuns(stored), runs);
        }
    }

    void theSampleOfLogsOpensAndGivesItsRanking() {
        const Results stored = readResultFolder(SAMPLES "/format-1/results-logs-0.4").results;
        const Results fresh = runExperiment(readExperiment(SAMPLES "/format-1/logs-0.4.toml").experiment);
        for (const Results* results : {&stored, &fresh}) {
            const Comparison comparison = compareRuns(results->plan, results->cases[0]);
            QCOMPARE(comparison.ranking.size(), 2);
            QCOMPARE(results->cases[0].curves[comparison.ranking[0]].fullLabel(), "Adam");
            VERIFY_CLOSE(comparison.standings[comparison.ranking[0]].finalValue.median, 0.805, 1e-12);
        }
    }
};

CRESCENDO_SUITE(ResultFolderTest)

} // namespace crescendo::test

#include "result_folder_test.moc"
