#include "app/report_times.h"
#include "tests/app/program.h"
#include "tests/support/files.h"
#include "tests/support/suite.h"

#include <QDir>
#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>

namespace crescendo::test {
namespace {

const QString sample = SAMPLES "/format-1/experiment.toml";

} // namespace

class CommandLineTest : public QObject {
    Q_OBJECT

private slots:
    void initTestCase() {
        for (const char* variable : {"DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"}) {
            qunsetenv(variable);
        }
    }

    void helpVersionAndMethods() {
        VERIFY_CONTAINS(crescendo({"--version"}).out, "crescendo 0.");
        VERIFY_CONTAINS(crescendo({"--help"}).out, "inspect");
        VERIFY_CONTAINS(crescendo({"run", "--help"}).out, "--log-samples");
        for (const char* words : {"dynasaga: dynaSAGA", "strategy = \"alternating\"", "norm-test"}) {
            VERIFY_CONTAINS(crescendo({"methods"}).out, words);
        }
    }

    void inspectSaysHowAFileIsRead() {
        const QString path = writeFile("a.csv", "kind,x,y\nb,1.5,0\na,3,0.25\nb,-1,4\n");
        const QJsonObject seen =
            jsonOf(crescendo({"inspect", path, "--label", "kind", "--json"}).out.toUtf8());
        QVERIFY(seen["rows"] == 3 && seen["features"] == 2 && seen["nonzeros"] == 5 &&
                seen["value_sum"] == 7.75);
        QCOMPARE(seen["classes"][1].toObject(), (QJsonObject{{"label", "b"}, {"count", 2}}));
        VERIFY_CONTAINS(crescendo({"inspect", path, "--label", "1"}).out, "2 classes: a (1), b (2)");
    }

    void adviseSavesItsRaceAndRunGivesTheSameAdvice() {
        const QString out = scratchPath("advice");
        const QString saved = scratchPath("advice.toml");
        QByteArray table = "a,b,label\n";
        for (int i = 0; i < 600; ++i) {
            table +=
                QString("%1,%2,%3\n").arg(i % 2 + i % 7 / 3.0).arg(i * 37 % 101 / 50.0).arg(i % 2).toUtf8();
        }
        const Outcome outcome = crescendo({"advise", writeFile("rows.csv", table), "--update", "adam",
                                           "--out", out, "--save", saved, "--figure", out + "/a.tex"});
        QCOMPARE(outcome.status, 0);
        const QJsonObject advice = jsonOf(readFile(out + "/summary.json"))["advice"].toObject();
        QVERIFY(advice["batches"][0]["batch"] == 1 && advice["passes"].toDouble() > 0 &&
                advice["settings"]["update"] == "adam");
        QVERIFY(outcome.out.startsWith(advice["text"].toString()));
        QVERIFY(!readFile(saved).contains("\"tune\""));
        QVERIFY(crescendo({"run", saved, "--no-cache"}).out.startsWith(advice["text"].toString()));
        QCOMPARE(crescendo({"advise", "a.csv", "b.csv"}).status, 2);
    }

    void runWritesItsFilesAndPrintsTheRanking() {
        const QString out = scratchPath("out");
        const Outcome outcome = crescendo({"run", sample, "--out", out, "--weights", "--log-samples",
                                           "--figure", out + "/a.pdf", "--figure", out + "/b.png"});
        QCOMPARE(outcome.error, warningOfSample());
        QCOMPARE(outcome.status, 0);
        VERIFY_CONTAINS(outcome.out, "Passes to 0.001");
        VERIFY_CONTAINS(outcome.out, "baseline");
        QVERIFY(readFile(out + "/a.pdf").startsWith("%PDF") && readFile(out + "/b.png").contains("PNG"));
        QVERIFY(
            readFile(out + "/trace.csv")
                .startsWith("label,repeat,iteration,gradients,passes,seconds,batch,new,resampled,stored,step,"
                            "objective,gap,test_loss,test_error,gradient_norm"));
        const QJsonObject summary = jsonOf(readFile(out + "/summary.json"));
        QVERIFY(summary["format"] == 1 && summary["problem"]["rows"] == 30 &&
                summary["runs"].toArray().size() == 12);
        QCOMPARE(summary["runs"][0]["weights"].toArray().size(), 5);
        QVERIFY(summary["curves"][0]["tuning"]["candidates"].toArray().size() >= 16);
        // Logged rows are the file's, so the held-out ones never occur.
        QSet<int> rows;
        for (const QByteArray& line : readFile(out + "/samples.jsonl").split('\n')) {
            for (const auto& row : jsonOf(line)["rows"].toArray()) {
                rows << row.toInt();
            }
        }
        QVERIFY(rows.size() == 30 && *std::ranges::max_element(rows) >= 30);
    }

    void badInputExitsWithTwoAndNamesThePlace() {
        const QString late = writeFile(
            "late.toml", "[data]\ngenerator = 'line'\n\n[[run]]\nmethod = 'sgd'\nbatch = 'n/2000'\n");
        const std::vector<std::pair<QStringList, QString>> cases{
            {{"run", late}, "late.toml, line 6: [[run]] 1: batch = \"n/2000\": comes to 0.5"},
            {{"run", "missing.toml"}, "missing.toml: cannot be read"},
            {{"run", sample, "--figure", "figure.jpg"}, "must end in .pdf"},
            {{"run", sample, "--jobs", "0"}, "--jobs"},
            {{"run", sample, "--weights"}, "--out"},
            {{"inspect", writeFile("a", "1 1:1\n1 1:x\n")}, "a, line 2"},
            {{"run", SAMPLES "/format-1/rows.svm"}, "as --data FILE"},
            {{"run", sample, "--set", "data.path=gone"}, "if it has moved"},
            {{"rnu"}, "no such file or command"}};
        for (const auto& [arguments, message] : cases) {
            const Outcome outcome = crescendo(arguments);
            VERIFY_CONTAINS(outcome.error, message);
            QCOMPARE(outcome.status, 2);
        }
        VERIFY_CONTAINS(crescendo({}).error, "no display");
    }

    void whatIsLeftOutIsSaid() {
        QByteArray rows = "x,z,y\n";
        for (int i = 0; i < 60; ++i) {
            rows += QString("%1.5,%2,%3\n").arg(i * i * 900).arg(i % 7).arg(i % 2).toUtf8();
        }
        const QString data = writeFile("wide.csv", rows);
        const QString experiment = writeFile("e.toml", "[data]\npath='old.csv'\nlabel='z'\n[[run]]\nmethod='"
                                                       "sgd'\n[[plot]]\ny='test_loss'\n[[plot]]\ny='gap'\n");
        const Outcome outcome =
            crescendo({"run", experiment, "--data", data, "--figure", scratchPath("f.svg")});
        QCOMPARE(outcome.status, 0);
        for (const char* words : {"leaves out data.label", "data.scale=standardize", "plot 1 is empty"}) {
            VERIFY_CONTAINS(outcome.error, words);
        }
        QCOMPARE(crescendo({"run", "study:dynasaga-rivals", "--data", data}).status, 0);
    }

    void aFailedWriteLeavesTheEarlierFileWhole() {
        const QString figure = writeFile("figure.pdf", "the earlier figure");
        // A limit on the size of files fails a write in the middle, as a full disk does.
        const Outcome full = execute(
            "sh", {"-c", R"(ulimit -f 4; exec "$@")", "sh", PROGRAM, "run", sample, "--figure", figure});
        QCOMPARE(full.status, 1);
        VERIFY_CONTAINS(full.error, "cannot write " + figure + ": File too large");
        QCOMPARE(readFile(figure), "the earlier figure");
        QCOMPARE(QFileInfo(figure).dir().entryList(QDir::Files | QDir::Hidden), QStringList{"figure.pdf"});
        const Outcome nowhere = crescendo({"run", sample, "--figure", figure + "/inside.pdf"});
        QVERIFY(nowhere.status == 1 && nowhere.out.isEmpty());
        VERIFY_CONTAINS(nowhere.error, "inside.pdf: Not a directory");
    }

    void aFileGetsProgressLessOftenAsTheWaitGrows() {
        app::ReportTimes times;
        std::vector<int> seconds;
        for (int second = 0; second < 3000; ++second) {
            if (times.isDue(second)) {
                seconds.push_back(second);
            }
        }
        QCOMPARE(seconds, std::vector({30, 60, 90, 135, 203, 305, 458, 687, 1031, 1547, 2147, 2747}));
    }

    void aTerminalIsAskedAboutAGuessAndOthersAreWarned() {
        QByteArray rows = "width,stars,kind\n";
        for (int i = 0; i < 60; ++i) {
            rows += QString("%1,%2,k%3\n").arg(i * 37 % 101 / 7.0).arg(i % 3 + i % 4).arg(i % 2).toUtf8();
        }
        const QString data = writeFile("a.csv", rows);
        const QString folder = scratchPath("results");
        const auto summary = [&] { return QJsonValue(jsonOf(readFile(folder + "/summary.json"))); };
        const QStringList arguments{"compare", data, "--method", "lbfgs", "--out", folder};
        VERIFY_CONTAINS(crescendo(arguments).error, "warning: The label, \"kind\", is a guess");
        QCOMPARE(summary()["data"]["label_candidates"].toArray(), (QJsonArray{"kind", "stars", "width"}));

        // script(1) gives the program a terminal.
        const Outcome asked = execute("sh", {"-c", "printf 'b\\nb\\n' | script -qec '" PROGRAM " " +
                                                       arguments.join(' ') + "' /dev/null"});
        VERIFY_CONTAINS(asked.out, "What do you want to predict?");
        VERIFY_CONTAINS(asked.out, "What are the label's numbers?");
        QCOMPARE(summary()["data"]["label_candidates"].toArray(), QJsonArray{"stars"});
        QCOMPARE(summary()["problem"]["loss"], "squared");
    }

    void compareSaysWhatItChoseAndSavesWhatRepeatsIt() {
        QByteArray rows = "label,a,b\n";
        for (int i = 0; i < 60; ++i) {
            rows +=
                QString("%1,%2,%3\n").arg(i % 2).arg(i % 2 + i % 7 / 3.0).arg(i * 37 % 101 * 10.5).toUtf8();
        }
        const QString data = writeFile("a.csv", rows);
        const QString saved = scratchPath("saved.toml");
        const QString first = scratchPath("first");
        const QString second = scratchPath("second");
        const Outcome compared =
            crescendo({"compare", data, "--save", saved, "--out", first, "--set", "repeats=3"});
        QCOMPARE(compared.status, 0);
        VERIFY_CONTAINS(compared.error, "Label      \"label\", by its name  [--label COLUMN]");
        VERIFY_CONTAINS(compared.out, "label \"label\", logistic loss");
        const QJsonObject summary = jsonOf(readFile(first + "/summary.json"));
        QVERIFY(compared.out.startsWith(summary["comparison"]["answer"]["text"].toString() + "\n"));
        QCOMPARE(summary["data"]["label"], "label");
        QCOMPARE(crescendo({"run", saved, "--out", second, "--no-cache"}).status, 0);
        QCOMPARE(untimedTrace(second), untimedTrace(first));
        VERIFY_CONTAINS(crescendo({"inspect", data}).out, "label     b\n");
        VERIFY_CONTAINS(crescendo({"inspect", data}).out, "looks more like one");
        QCOMPARE(crescendo({"compare", saved}).status, 2);
    }
};

CRESCENDO_SUITE(CommandLineTest)

} // namespace crescendo::test

#include "command_line_test.moc"
