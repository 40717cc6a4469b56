#include "core/data/loading/load.h"
#include "core/run/session.h"
#include "core/store/encoding.h"
#include "core/store/keys.h"
#include "core/store/sealed.h"
#include "core/store/store.h"
#include "tests/core/experiments.h"
#include "tests/support/files.h"
#include "tests/support/suite.h"

#include <QDirIterator>

#include <set>

namespace crescendo::test {
namespace {

const std::string storedRuns =
    "[[run]]; method='saga'; step='tune'; [[run]]; method='sgd'; step=[0.01, 0.02, 0.04, 0.08];"
    "[[run]]; method='lbfgs';";

std::shared_ptr<Store> newStore(double mostBytes = 1e9) {
    return std::make_shared<Store>(scratchPath("store").toStdString(), mostBytes);
}

QStringList filesOf(const Store& store) {
    QStringList files;
    for (QDirIterator file(store.folder().c_str(), QDir::Files | QDir::Hidden, QDirIterator::Subdirectories);
         file.hasNext();) {
        files << file.next();
    }
    return files;
}

Results runWith(const std::shared_ptr<Store>& store, const std::string& text) {
    return runExperiment(experimentFrom(text), {.threads = 2, .keepsWeights = true, .store = store});
}

/// A letter for each repeat of each curve: S if it came from the store, c if it was computed.
QString origins(const Results& results) {
    QString letters;
    for (const Curve& curve : results.cases.at(0).curves) {
        for (const RunResult& run : curve.result->repeats) {
            letters += run.reused ? 'S' : 'c';
        }
    }
    return letters;
}

} // namespace

class StoreTest : public QObject {
    Q_OBJECT

private slots:
    void aSecondRunComputesNothingAndGivesTheSameNumbers() {
        const auto store = newStore();
        const std::string text = "repeats=2;" + (smallData + storedRuns);
        const Results first = runWith(store, text);
        const Results second = runWith(store, text);
        QCOMPARE(origins(first), QString(12, 'c'));
        QCOMPARE(origins(second), QString(12, 'S'));
        QVERIFY(second.cases[0].curves[0].result->tuning->reused);
        QCOMPARE(numbersOf(second), numbersOf(runWith(nullptr, text)));
        QCOMPARE(column(firstRun(second), Quantity::Seconds), column(firstRun(first), Quantity::Seconds));
    }

    void looksAndOrderAreNoPartOfTheKey() {
        const auto store = newStore();
        runWith(store, smallData + storedRuns);
        const std::string changed =
            std::string("title='other';") + smallData +
            "[[run]]; method='svrg'; [[run]]; method='lbfgs'; label='x'; color='#123456';"
            "[[run]]; method='sgd'; step=[0.08, 0.01, 0.04, 0.02]; [[run]]; method='saga'; step='tune'; "
            "hidden=true";
        const Results results = runWith(store, changed);
        QCOMPARE(origins(results), "cSSSSSS");
        QCOMPARE(numbersOf(results), numbersOf(runWith(nullptr, changed)));
    }

    void moreRepeatsComputeOnlyTheNewOnes() {
        const auto store = newStore();
        const std::string rest = smallData + std::string("[[run]]; method='saga'");
        runWith(store, "repeats=2;" + rest);
        QCOMPARE(origins(runWith(store, "repeats=3;" + rest)), "SSc");
    }

    void whateverChangesAResultChangesTheKey() {
        const auto store = newStore();
        const QString file = writeFile("rows", "1 1:1\n-1 2:1\n1 1:2 2:1\n");
        const QString base = "seed=1; [data]; path='" + file +
                             "'; [problem]; l2=0.1; [budget]; passes=3; checkpoints=5; measure=['gap'];"
                             "[[run]]; method='sgd'; step=0.5; batch=1";
        runWith(store, base.toStdString());
        for (const auto& [before, after] : std::vector<std::pair<QString, QString>>{
                 {"seed=1", "seed=2"},
                 {"l2=0.1", "l2=0.2"},
                 {"l2=0.1", "l2=0.1; loss='squared'"},
                 {"[problem]", "scale='max-abs'; [problem]"},
                 {"passes=3", "passes=4"},
                 {"passes=3", "passes=3; iterations=4"},
                 {"passes=3", "passes=3; tolerance=0.1"},
                 {"passes=3", "passes=3; seconds=100"},
                 {"passes=3", "passes=3; work='computed'"},
                 {"batch=1", "batch=1; [[claim]]; text=''; runs=['a']; than=['b']; at=1.1"},
                 {"checkpoints=5", "checkpoints=6"},
                 {"checkpoints=5", "checkpoints=5; spacing='log'"},
                 {"'gap'", "'gap', 'distance'"},
                 {"step=0.5", "step=0.25"},
                 {"batch=1", "batch=2"},
                 {"'sgd'", "'saga'"}}) {
            QVERIFY2(origins(runWith(store, QString(base).replace(before, after).toStdString())) == "c",
                     qPrintable(after));
        }
        const QString copy = writeFile("moved", readFile(file));
        QCOMPARE(origins(runWith(store, QString(base).replace(file, copy).toStdString())), "S");
        writeFile(file, "1 1:1\n-1 2:1\n1 1:2 2:3\n");
        QCOMPARE(origins(runWith(store, base.toStdString())), "c");
    }

    void aDamagedEntryIsComputedAgain() {
        const auto store = newStore();
        const QString expected = numbersOf(runWith(store, smallData + storedRuns));
        for (int damage = 0; damage < 4; ++damage) {
            for (const QString& file : filesOf(*store)) {
                QByteArray bytes = readFile(file);
                QByteArray flipped = bytes;
                flipped[bytes.size() - 9] = static_cast<char>(bytes[bytes.size() - 9] ^ 1);
                writeFile(file,
                          std::array{flipped, bytes.left(bytes.size() / 2), QByteArray(),
                                     bytes.replace(0, 11, "crescendo 9")}[static_cast<std::size_t>(damage)]);
            }
            const Results results = runWith(store, smallData + storedRuns);
            QCOMPARE(origins(results), "cccccc");
            QCOMPARE(numbersOf(results), expected);
        }
        QCOMPARE(origins(runWith(store, smallData + storedRuns)), "SSSSSS");
    }

    void theLimitKeepsWhatWasUsedLast() {
        const auto store = newStore(200'000);
        for (int i = 0; i < 200; ++i) {
            store->write(std::to_string(i), std::string(3000, 'x'));
            QVERIFY(store->read("0"));
            VERIFY_BELOW(store->usage().bytes, 200'000);
        }
        QVERIFY(store->read("199") && !store->read("1") && store->usage().entries > 40);
        store->write("huge", std::string(100'000, 'x'));
        QVERIFY(!store->read("huge"));

        const QString foreign = writeFile((store->folder() / "notes.txt").c_str(), "mine");
        store->clear();
        QCOMPARE(filesOf(*store), QStringList{foreign});
    }

    void aStoreThatCannotBeWrittenIsReportedOnce() {
        const auto store = std::make_shared<Store>(writeFile("file", "").toStdString(), 1e9);
        QCOMPARE(origins(runWith(store, smallData + storedRuns)), "cccccc");
        VERIFY_CONTAINS(QString::fromStdString(store->takeFailure()),
                        "not being stored for reuse: cannot make the folder");
        QCOMPARE(store->takeFailure(), "");
    }

    void everyFieldOfTheDataIsPartOfTheKey() {
        const auto rowsOf = [](const char* text) {
            return loadDataset({{"path", writeFile("rows", text).toStdString()}}, 1);
        };
        const std::vector<std::function<void(Dataset&)>> changes{
            [](Dataset&) {},
            [](Dataset& data) { data.checksum = "other"; },
            [](Dataset& data) { data.textLabels = true; },
            [](Dataset& data) { data.looksCategorical = false; },
            [](Dataset& data) { data.classes.pop_back(); },
            [](Dataset& data) { data.classes[0].value = -2; },
            [](Dataset& data) { data.structured = std::make_shared<StructuredRows>(); },
            [](Dataset& data) {
                data.structured = std::make_shared<StructuredRows>(StructuredRows{.features = 3});
            },
            [](Dataset& data) {
                data.structured = std::make_shared<StructuredRows>(StructuredRows{.items = Survey{}});
            },
            [](Dataset& data) {
                data.structured =
                    std::make_shared<StructuredRows>(StructuredRows{.items = Survey{.spacing = 5}});
            }};
        std::set<std::string> keys;
        for (const auto& change : changes) {
            const auto data = std::const_pointer_cast<Dataset>(rowsOf("1 1:1\n-1 2:1\n"));
            change(*data);
            keys.insert(keyOf(*data));
        }
        QCOMPARE(keys.size(), changes.size());
    }

    void textLabelsMakeAnotherProblemThanTheirNumbers() {
        const auto store = newStore();
        const auto optimum = [](const std::shared_ptr<Store>& kept, const QByteArray& no,
                                const QByteArray& yes) {
            const QString file = writeFile("t.csv", "x,y\n1.5," + no + "\n2.5," + yes + "\n-1," + no + "\n");
            return runWith(kept, "[data]; path='" + file.toStdString() +
                                     "'; [problem]; loss='squared'; [[run]]; method='gd'")
                .cases[0]
                .reference()
                .objective;
        };
        QVERIFY(optimum(store, "0", "1") != optimum(nullptr, "no", "yes"));
        QCOMPARE(optimum(store, "no", "yes"), optimum(nullptr, "no", "yes"));
    }

    /// Their keys have an earlier numericsVersion, so they are not reused, but they must stay readable.
    void theEntriesOfFormat1Decode() {
        const Store store(SAMPLES "/format-1/store", 1e9);
        std::size_t runs = 0;
        for (const QString& file : filesOf(store)) {
            const std::string bytes = readFile(file).toStdString();
            const encoding::Tree tree = encoding::fromBytes(unsealed(bytes, file.toStdString()));
            if (tree.contains("trace")) {
                const RunResult run = encoding::decodeRun(tree);
                QVERIFY(run.complete() && run.last.objective < run.trace.at(0)[Quantity::Objective]);
                ++runs;
            } else if (tree.contains("trials")) {
                QVERIFY(encoding::decodeTuning(tree).best.step > 0);
            } else {
                QVERIFY(encoding::decodeOptimum(tree).certified());
            }
        }
        QCOMPARE(runs, 1U);
        QCOMPARE(store.usage().entries, 3U);
    }
};

CRESCENDO_SUITE(StoreTest)

} // namespace crescendo::test

#include "store_test.moc"
