// The left side: forms, the method list, the schedule editor, and undo.
#include "core/methods/catalogue.h"
#include "tests/ui/driver.h"
#include "ui/forms/value_text.h"
#include "ui/panels/run_list_model.h"
#include "ui/panels/setup_panel.h"
#include "ui/plots/plot_grid.h"
#include "ui/plots/readout.h"

#include <QAbstractItemModelTester>
#include <QToolButton>

namespace crescendo::test {
namespace {

using Role = ui::Line::Role;
const QString twoRuns = QString(smallSetUp) + "[[run]]; method='egr'; [[run]]; method='sgd'";

} // namespace

class SettingUpTest : public QObject {
    Q_OBJECT

private slots:
    void cleanup() { QSettings().clear(); }

    void thePlotsGetMostOfASmallWindow() {
        Driver driver;
        driver.window.open(SAMPLES "/format-1/rows.svm");
        QVERIFY(driver.eventually([&] { return driver.lines(0).size() == 10; }) && driver.settles());
        const auto* list = driver.find<QListView>("runs");
        QCOMPARE(list->visibleRegion().boundingRect(), list->rect());
        QCOMPARE(driver.window.size(), QSize(1280, 720));
        const QSize plots = driver.find<ui::PlotGrid>()->size();
        QCOMPARE_GT(plots.width() * plots.height(),
                    2 * driver.find<QTreeView>("comparison")->height() * plots.width());
        QCOMPARE_GT(plots.width(), 880);
        const auto* setup = driver.find<ui::SetupPanel>();
        QCOMPARE(setup->widget()->width(), setup->viewport()->width());
    }

    void everyMethodHasAFormWithItsParameters() {
        QString runs;
        for (const Method& method : methods()) {
            runs += ui::qt("[[run]]; method='" + method.name + "';");
        }
        Driver driver(smallSetUp + runs);
        QVERIFY(driver.settles());
        for (int run = 0; run < std::ssize(methods()); ++run) {
            driver.selectRun(run);
            driver.unfold("method form");
            for (const Parameter& parameter :
                 std::span(methods()[static_cast<std::size_t>(run)].parameters).subspan(1)) {
                QVERIFY2(parameter.key == "hidden" || driver.find<QWidget>("method form")
                                                          ->findChild<QWidget*>(ui::qt(parameter.key))
                                                          ->isVisible(),
                         parameter.key.c_str());
            }
            const auto* setup = driver.find<ui::SetupPanel>();
            QCOMPARE(setup->widget()->width(), setup->viewport()->width());
        }
    }

    void savingKeepsCommentsAndWhatIsStillBeingTyped() {
        const QString path = writeFile("noted.toml", "# mine\n" + withLineEnds(twoRuns));
        Driver driver((QFileInfo(path)));
        QVERIFY(driver.settles());
        auto* passes = driver.find<QLineEdit>("passes");
        driver.window.activateWindow();
        driver.click(passes);
        QVERIFY(driver.eventually([&] { return passes->hasFocus(); }));
        QTest::keyClicks(passes, "20");
        QTest::keyClick(passes, Qt::Key_S, Qt::ControlModifier);
        VERIFY_CONTAINS(readFile(path), "# mine\nformat = 1");
        VERIFY_CONTAINS(readFile(path), "passes = 20");
        QVERIFY(driver.settles());
        QTest::keyClick(passes, Qt::Key_E, Qt::ControlModifier);
        VERIFY_CONTAINS(driver.await<QDialog>()->windowTitle(), "Export");
    }

    void nanIsANameAndNoNumber() {
        // Left relative, a path would name another file once the experiment is saved elsewhere.
        QCOMPARE(ui::valueFromText("rows.svm", {.kind = Kind::Path}, false).text(),
                 QDir::current().filePath("rows.svm").toStdString());
        QVERIFY(ui::valueFromText("nan, 2, inf", {.kind = Kind::Names}, false) ==
                Value(Value::List{"nan", 2, "inf"}));
    }

    void aWrongValueIsMarkedInPlace() {
        Driver driver(twoRuns);
        QVERIFY(driver.settles());
        driver.selectRun(1);
        const Experiment before = driver.experiment();
        for (const auto& [text, reason] :
             {std::pair("0", "at least 1"), {"1,5", "with a point"}, {"n/", "not a number or a formula"}}) {
            driver.type("batch", text);
            VERIFY_CONTAINS(driver.find<QLabel>("batch message")->text().toLower(), reason);
            QVERIFY(driver.experiment() == before);
        }
        // This one shows only with the data.
        driver.type("batch", "n - 1000");
        QVERIFY(driver.settles());
        VERIFY_CONTAINS(driver.find<QLabel>("batch message")->text(), "Comes to -550");
        QCOMPARE(driver.cell(1, "State"), "refused");
        driver.type("batch", "2, min(5, n)");
        QVERIFY(driver.settles());
        QVERIFY_THROWS_EXCEPTION(std::runtime_error, driver.find<QLabel>("batch message"));
        QCOMPARE(driver.lines(1).at(2).points.back().y(), 5.0);
    }

    void stepsShowWhatAutoAndTuneChose() {
        Driver driver(twoRuns);
        QVERIFY(driver.settles());
        driver.selectRun(1);
        const double smoothness = driver.window.workbench().results().cases[0].definition.smoothness;
        VERIFY_CLOSE(driver.find<QLabel>("step message")->text().mid(2).toDouble() * smoothness, 1, 1e-3);
        driver.type("step", "tune");
        QVERIFY(driver.settles());
        const double tuned = driver.find<QLabel>("step message")->text().mid(2).toDouble();
        VERIFY_CLOSE(tuned, driver.curve(1).result->tuning->best.step, 1e-3);
    }

    void draggingAStepMovesOnlyItsCurve() {
        Driver driver(twoRuns);
        QVERIFY(driver.settles());
        driver.selectRun(1);
        const auto other = driver.curve(0).result;
        const QPolygonF before = driver.lines(0).at(1).points;
        auto* slider = driver.find<QSlider>("step slider");
        QStyleOptionSlider option;
        option.initFrom(slider);
        option.orientation = Qt::Horizontal;
        std::tie(option.minimum, option.maximum, option.sliderPosition) =
            std::tuple(slider->minimum(), slider->maximum(), slider->value());
        const QPointF handle =
            slider->style()
                ->subControlRect(QStyle::CC_Slider, &option, QStyle::SC_SliderHandle, slider)
                .center();
        driver.drag(slider, handle, handle - QPointF(16, 0));
        QVERIFY(driver.settles());
        QVERIFY(driver.experiment().runs[1]["step"].isNumber() && driver.curve(0).result == other &&
                driver.lines(0).at(1).points != before);
        driver.command("undo");
        QVERIFY(driver.settles());
        QCOMPARE(driver.lines(0).at(1).points, before);
        QCOMPARE(driver.find<QLineEdit>("step")->text(), QString());
    }

    void withoutAutoRunTheOldCurveIsStale() {
        Driver driver(twoRuns);
        QVERIFY(driver.settles());
        const QPolygonF before = driver.lines(0).at(1).points;
        driver.command("auto-run");
        driver.selectRun(1);
        driver.type("batch", "10");
        QVERIFY(driver.settles());
        QCOMPARE(driver.lines(0, Role::Stale).at(0).points, before);
        QCOMPARE(driver.cell(1, "State"), "stale");
        driver.command("run");
        QVERIFY(driver.settles());
        QVERIFY(driver.lines(0, Role::Stale).empty() && driver.lines(0).at(1).points != before);
    }

    void listEditsKeepColoursAndAllUndo() {
        Driver driver(twoRuns);
        QVERIFY(driver.settles());
        auto* list = driver.find<QListView>("runs");
        const QAbstractItemModelTester listTester(list->model());
        const QAbstractItemModelTester tableTester(driver.find<QTreeView>("comparison")->model());
        const Experiment first = driver.experiment();
        const QColor color = driver.lines(0).at(1).stroke.color;
        driver.selectRun(0);
        driver.command("duplicate");
        driver.type("rate", "0.1, 0.2");
        driver.selectRun(0);
        driver.command("remove");
        driver.command("add set");
        driver.click(list->viewport(), list->visualRect(driver.indexOfRun(2)).topLeft() + QPoint(9, 8));
        driver.selectRun(1);
        QTest::keyClick(list, Qt::Key_F2);
        QTest::keyClicks(list->findChild<QLineEdit*>(), "<b>mine & co");
        QTest::keyClick(list->findChild<QLineEdit*>(), Qt::Key_Return);
        QTest::qWait(1);
        driver.unfold("method form");
        driver.choose("line", "dotted");
        driver.choose("source", "Points on a line");
        QVERIFY(driver.settles());
        QCOMPARE(driver.lines(0).size(), 10U);
        QCOMPARE(driver.lines(0)[2].label, "<b>mine & co");
        QVERIFY(driver.lines(0)[2].stroke.color == color &&
                driver.lines(0)[2].stroke.dash == ui::Dash::Dotted);
        driver.find<QPushButton>("color")->menu()->actions().at(7)->trigger();
        QVERIFY(driver.settles());
        QCOMPARE(driver.lines(0)[2].stroke.color, ui::paletteColor(7));
        const Experiment last = driver.experiment();
        while (driver.action("undo")->isEnabled()) {
            driver.command("undo");
        }
        QVERIFY(driver.experiment() == first);
        while (driver.action("redo")->isEnabled()) {
            driver.command("redo");
        }
        QVERIFY(driver.experiment() == last);
    }

    void theScheduleIsDrawnWhileTypingAndByDragging() {
        Driver driver(twoRuns);
        QVERIFY(driver.settles());
        driver.selectRun(0);
        driver.choose("schedule", "constant");
        auto* size = driver.find<QLineEdit>("size");
        size->selectAll();
        QTest::keyClicks(size, "45");
        QVERIFY(driver.eventually(
            [&] { return driver.experiment().valueAt({"run", 0, "schedule.size"}) == Value(45); }));
        QVERIFY(driver.settles());
        QCOMPARE(driver.lines(1).at(0).points[0].y(), 45.0);

        driver.click(driver.find<QToolButton>("draw"));
        ui::PlotView* plot = driver.view(1);
        const double rows = driver.panel(1).y.fromUnit(0.5);
        driver.drag(plot, plot->toPixel({0.1, rows}), plot->toPixel({9, rows}));
        QVERIFY(driver.settles());
        QCOMPARE(driver.experiment().valueAt({"run", 0, "schedule.kind"}), Value("points"));
        VERIFY_CLOSE(driver.lines(1).at(0).points.first().y(), rows, 0.5);

        // The curve passes through its handles.
        const SchedulePoint handle = pointsByPassesOf(driver.experiment().runs[0]).at(2);
        driver.drag(plot, plot->toPixel({handle.passes, handle.rows}), plot->toPixel({4, 8}));
        QVERIFY(driver.settles());
        QCOMPARE(pointsByPassesOf(driver.experiment().runs[0]).at(2).passes, 4.0);
        const std::vector<ui::Reading> readings = ui::readingsAt(driver.panel(1), 4);
        VERIFY_CLOSE(std::ranges::find(readings, "EGR (drawn by hand)", &ui::Reading::label)->value, 8, 0.5);
    }

    void methodsAreGroupedAndShowTheirSizes() {
        Driver driver(QString(smallSetUp) +
                      "[[run]]; method='sgd'; [[run]]; method='dynasaga'; start=20; [[run]]; method='svrg'");
        QVERIFY(driver.settles());
        const QAbstractItemModel* model = driver.find<QListView>("runs")->model();
        QStringList labels;
        for (int row = 0; row < model->rowCount(); ++row) {
            labels << model->index(row, 0).data().toString();
        }
        QCOMPARE(labels, (QStringList{"Growing", "dynaSAGA", "Fixed", "SGD", "SVRG"}));
        const auto sizes = [&](int run) {
            return driver.indexOfRun(run).data(ui::RunListModel::sizesRole).value<QList<double>>();
        };
        QVERIFY(sizes(0).back() == 0 && sizes(1).front() < 0.8 && sizes(1).back() == 1);

        driver.selectRun(0);
        driver.selectRun(2, Qt::ControlModifier);
        driver.command("only these");
        QVERIFY(driver.settles());
        QVERIFY(driver.lines(0).size() == 2 && driver.lines(0)[1].label == "SVRG");
        QCOMPARE(driver.find<QTreeView>("comparison")->model()->rowCount(), 2);
        QVERIFY(!driver.find<QLabel>("answer")->text().contains("dynaSAGA"));
        QCOMPARE(driver.action("only these")->iconText(), "Show all");
        driver.command("only these");
        driver.command("remove");
        QVERIFY(driver.settles());
        QVERIFY(driver.lines(0).size() == 1 && driver.lines(0)[0].label == "dynaSAGA");
    }

    void oneClickRacesThreeSchedules() {
        Driver driver(twoRuns + "; label='Mine'; average=true");
        QVERIFY(driver.settles());
        driver.selectRun(1);
        driver.command("compare schedules");
        driver.command("compare schedules");
        QVERIFY(driver.settles());
        const std::vector<ui::Line> sizes = driver.lines(1);
        QCOMPARE(driver.experiment().runs.size(), 5U);
        QVERIFY(sizes.size() == 3 && sizes[0].label == "Mine (constant batch)" &&
                sizes[2].label == "Mine (exponential growth)");
        QCOMPARE(driver.experiment().runs[4]["average"], Value(true));
        // From 7 rows to 45, halfway.
        const std::vector<ui::Reading> halfway = ui::readingsAt(driver.panel(1), 5);
        VERIFY_CLOSE(halfway[0].value, (7 + 45) / 2.0, 1);
        VERIFY_CLOSE(halfway[1].value, std::sqrt(7 * 45), 1);
        VERIFY_CLOSE(halfway[2].value, 7, 0.01);
    }

    void theKeyboardReachesEveryControlAndEachHasAName() {
        Driver driver(twoRuns);
        QVERIFY(driver.settles());
        driver.selectRun(0);
        QList<QWidget*> visited;
        driver.find<QLineEdit>("l2");
        driver.find<QLineEdit>("passes");
        driver.find<QComboBox>("source")->setFocus();
        while (!visited.contains(QApplication::focusWidget())) {
            visited << QApplication::focusWidget();
            // A label with a link keeps the first Tab.
            for (int press = 0; press < 3 && QApplication::focusWidget() == visited.back(); ++press) {
                QTest::keyClick(visited.back(), Qt::Key_Tab);
            }
        }
        QStringList names;
        for (QWidget* widget : visited) {
            names << widget->objectName();
            QVERIFY2(!QAccessible::queryAccessibleInterface(widget)->text(QAccessible::Name).isEmpty() ||
                         !widget->accessibleName().isEmpty(),
                     widget->metaObject()->className());
        }
        qsizetype previous = -1;
        for (const char* name :
             {"source", "rows", "loss", "l2", "passes", "runs", "step", "schedule", "rate", "direction"}) {
            QVERIFY2(names.indexOf(name) > std::exchange(previous, names.indexOf(name)), name);
        }
        QVERIFY2(names.contains("comparison") && names.contains("timeline") &&
                     visited.contains(driver.view(0)),
                 qPrintable(names.join(',')));
        QTest::keyClick(&driver.window, Qt::Key_D, Qt::ControlModifier);
        QCOMPARE(driver.experiment().runs.size(), 3U);
    }
};

CRESCENDO_SUITE(SettingUpTest)

} // namespace crescendo::test

#include "setting_up_test.moc"
