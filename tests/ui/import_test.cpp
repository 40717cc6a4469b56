#include "core/data/loading/load.h"
#include "core/setup/standard_race.h"
#include "tests/ui/driver.h"
#include "ui/forms/import_dialog.h"
#include "ui/model/edits.h"

namespace crescendo::test {
namespace {

void openInWindow(Driver& driver, const QString& path) {
    driver.command("open");
    driver.answerFileDialog(path);
}

bool canImport(Driver& driver) {
    auto* button = driver.await<QPushButton>("import");
    return driver.eventually([&] { return button->isEnabled(); });
}

} // namespace

class ImportTest : public QObject {
    Q_OBJECT

private slots:
    void aTableIsPreviewedCorrectedAndProposedFor() {
        QByteArray text = "kind;id;income;age\n";
        for (int i = 0; i < 60; ++i) {
            text += QString("%1;%2;%3;%4\n")
                        .arg(i % 2 == 0 ? "a" : "b")
                        .arg(i + 500)
                        .arg(i == 7 ? "" : QString("%1,5").arg(i * i * 90))
                        .arg(20 + i % 41)
                        .toUtf8();
        }
        Driver driver(QString(smallSetUp) + "[[run]]; method='saga'");
        QVERIFY(driver.settles());
        openInWindow(driver, writeFile("people.csv", text));
        QVERIFY(canImport(driver));
        auto* rows = driver.find<QTableWidget>("rows preview");
        QCOMPARE(rows->horizontalHeaderItem(1)->text(), "id\nnot used");
        QCOMPARE(rows->item(1, 2)->text(), "90,5");
        QCOMPARE(driver.await<QLabel>("decimal message")->text(), "found: comma");
        VERIFY_CONTAINS(driver.find<QLabel>("import messages")->text(), "Filled 1 missing number");
        QVERIFY(driver.find<QCheckBox>("propose intercept")->isChecked() &&
                driver.find<QCheckBox>("propose standardize")->isChecked());
        VERIFY_CONTAINS(driver.find<QCheckBox>("propose standardize")->text(),
                        "the condition number goes from");

        driver.click(rows->horizontalHeader()->viewport(), {10, 10});
        auto* menu = driver.await<QMenu>("column menu");
        driver.choose(menu, menu->actions().at(0));
        QVERIFY(canImport(driver));
        VERIFY_CONTAINS(driver.find<QLabel>("import summary")->text(),
                        "2 features. Labels of the training rows: 2 classes");
        driver.click(driver.find<QPushButton>("import"));
        QVERIFY(driver.settles());
        QVERIFY(driver.experiment().data["label"] == Value("kind") &&
                driver.experiment().data["scale"] == Value("standardize"));
        QCOMPARE(driver.experiment().problem["intercept"], Value(true));
        QCOMPARE(driver.cell(0, "State"), "finished");
    }

    void aGuessIsAskedAbout() {
        QByteArray text = "width,R&D stars,kind\n";
        for (int i = 0; i < 60; ++i) {
            text += QString("%1,%2,k%3\n").arg(i * 37 % 101 / 7.0).arg(i % 3 + i % 4).arg(i % 2).toUtf8();
        }
        Driver driver(QString(smallSetUp) + "[[run]]; method='saga'");
        QVERIFY(driver.settles());
        openInWindow(driver, writeFile("shops.csv", text));
        QVERIFY(canImport(driver));
        QVERIFY(driver.await<QRadioButton>("answer kind")->isChecked());
        QCOMPARE(driver.find<QRadioButton>("answer R&D stars")->text(), "R&&D stars");
        for (const char* answer : {"answer R&D stars", "answer a quantity"}) {
            driver.click(driver.await<QRadioButton>(answer), {8, 8});
            QVERIFY(canImport(driver));
        }
        driver.click(driver.find<QPushButton>("import"));
        QVERIFY(driver.settles());
        QCOMPARE(driver.experiment().data["label"], Value("R&D stars"));
        QCOMPARE(driver.experiment().problem["loss"], Value("squared"));
        QVERIFY(!driver.experiment().data.contains("guessed"));
    }

    void confirmingAGuessLeavesNothingToSave() {
        Driver driver;
        QVERIFY(driver.settles());
        openInWindow(driver, writeFile("few.csv", "width,kind\n1.5,a\n2.5,b\n0.5,a\n4.5,b\n3.5,b\n"));
        QVERIFY(canImport(driver) && driver.experiment().data.contains("guessed"));
        driver.click(driver.find<QPushButton>("import"));
        QVERIFY(driver.settles());
        QVERIFY(!driver.experiment().data.contains("guessed") &&
                driver.window.workbench().document.isUntouched());
    }

    void cancellingKeepsTheEarlierData() {
        Driver driver(QString(smallSetUp) + "[[run]]; method='saga'");
        QVERIFY(driver.settles());
        const Experiment before = driver.experiment();
        openInWindow(driver, writeFile("few.csv", "x,y\n1.5,a\n2.5,b\n0.5,a\n4.5,b\n3.5,b\n"));
        QVERIFY(canImport(driver));
        driver.click(driver.find<QDialogButtonBox>()->button(QDialogButtonBox::Cancel));
        QVERIFY(driver.settles());
        QVERIFY(driver.experiment() == before);
        QCOMPARE(driver.window.workbench().results().cases.at(0).definition.rows, 450U);
    }

    void anAmbiguousFileIsSettledInTheDialog() {
        Driver driver("[data]; generator='two-gaussians'; rows=600; features=5; [[run]]; method='saga'");
        QVERIFY(driver.settles());
        const Experiment before = driver.experiment();
        openInWindow(driver, writeFile("either.csv", "x;label\n1.234;0\n12.500;1\n"));
        QVERIFY(driver.eventually(
            [&] { return driver.await<QLabel>("import messages")->text().contains("set “Decimal"); }));
        QVERIFY(driver.experiment() == before && !driver.find<QPushButton>("import")->isEnabled());
        driver.choose(driver.await<QComboBox>("decimal"), "comma");
        QVERIFY(canImport(driver));
        driver.click(driver.find<QPushButton>("import"));
        QVERIFY(driver.settles());
        Settings unscaled = driver.experiment().data;
        unscaled.remove("scale");
        QCOMPARE(loadDataset(unscaled, 0)->train.matrix.at(1, 0), 12500.0);
    }

    void loadingCanBeCancelled() {
        Driver driver(QString(smallSetUp) + "[[run]]; method='saga'");
        QVERIFY(driver.settles());
        const Experiment before = driver.experiment();
        driver.window.open(writeFile("long.svm", QByteArray("1 1:1 2:3\n0 1:2\n").repeated(500'000)));
        QCOMPARE(driver.find<QLabel>("state")->text(), "Loading");
        driver.action("stop")->trigger();
        QVERIFY(driver.settles());
        QVERIFY(driver.experiment() == before && driver.lines(0).size() == 1);
    }

    void aFileOnTheExampleGetsWhatCompareWouldGiveIt() {
        QVERIFY(ui::fashionExample().runs == standardRaceFor({}).runs);
        QByteArray text = "label,a,b\n";
        for (int i = 0; i < 60; ++i) {
            text +=
                QString("%1,%2,%3\n").arg(i % 2).arg(i % 2 + i % 7 / 3.0).arg(i * 37 % 101 * 10.5).toUtf8();
        }
        const QString path = writeFile("first.csv", text);
        Driver driver;
        // An edit that was undone leaves no trace.
        driver.selectRun(0);
        driver.command("duplicate");
        driver.command("undo");
        openInWindow(driver, path);
        QVERIFY(canImport(driver));
        VERIFY_CONTAINS(driver.find<QLabel>("import choices")->text(), "Label: \"label\", by its name");
        driver.click(driver.find<QPushButton>("import"));
        QVERIFY(driver.settles());
        QVERIFY(driver.experiment() == setUpComparison({}, {{{"path", path.toStdString()}}}).experiment);
        VERIFY_CONTAINS(driver.find<QLabel>("choices")->text(), "standardize");

        // Opened again after a change on disk, it keeps the label that its user chose.
        driver.window.workbench().document.set({"problem", -1, "loss"}, {});
        driver.window.workbench().document.set({"data", -1, "label"}, "a");
        QVERIFY(driver.settles());
        QVERIFY(!driver.find<QLabel>("choices")->text().contains("Label"));
        writeFile(path, text + text.mid(text.indexOf('\n') + 1));
        openInWindow(driver, path);
        QVERIFY(driver.settles());
        QCOMPARE(driver.experiment().data["label"], Value("a"));
        QCOMPARE(driver.window.workbench().results().cases[0].definition.rows, 96U);
    }

    void onlyAddedMethodsGoFromTheExampleToAFile() {
        Driver driver;
        ui::Document& document = driver.window.workbench().document;
        document.edit({}, ui::withRunAdded(driver.experiment(), {{"method", "sarah"}}));
        openInWindow(driver, SAMPLES "/format-1/rows.svm");
        QVERIFY(driver.eventually([&] { return driver.experiment().data.contains("path"); }));
        Experiment expected = setUpComparison({}, {{{"path", SAMPLES "/format-1/rows.svm"}}}).experiment;
        expected.runs.push_back({{"method", "sarah"}});
        QVERIFY(driver.experiment() == expected);

        // From then on the methods are the user's, and the window says that they stay.
        openInWindow(driver, writeFile("next.svm", QByteArray("1 1:1 2:3\n0 1:2\n").repeated(20)));
        QVERIFY(driver.eventually([&] { return driver.experiment().data["path"] != expected.data["path"]; }));
        VERIFY_CONTAINS(driver.find<QLabel>("choices")->text(), "Kept as before");
    }

    void theAnswerOffersTheRepeatsThatWouldSettleIt() {
        Driver driver("repeats=2;" + QString(smallSetUp) +
                      "[budget]; passes=2; [[run]]; method='sgd'; step=0.02; [[run]]; method='sgd'; "
                      "step=0.04; sampling='shuffle'");
        QVERIFY(driver.settles());
        VERIFY_CONTAINS(driver.find<QLabel>("answer")->text(), "repeats would probably decide it");
        const double more = driver.find<QPushButton>("remedy")->text().section(' ', 1, 1).toDouble();
        driver.click(driver.find<QPushButton>("remedy"));
        QVERIFY(driver.settles());
        QCOMPARE(real(driver.curve(0).result->repeats.size()), 2 + more);
    }
};

CRESCENDO_SUITE(ImportTest)

} // namespace crescendo::test

#include "import_test.moc"

#include <QRadioButton>
