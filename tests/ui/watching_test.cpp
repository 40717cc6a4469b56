// The plots and the table.
#include "tests/ui/driver.h"
#include "ui/common/elided_label.h"
#include "ui/model/edits.h"
#include "ui/plots/legend_bar.h"
#include "ui/plots/readout.h"

#include <QAbstractProxyModel>
#include <QToolButton>

namespace crescendo::test {
namespace {

using Role = ui::Line::Role;
const QString threeRuns =
    QString("repeats=5;") + smallSetUp +
    "[[run]]; method='sgd'; [[run]]; method='saga'; table='gradient'; [[run]]; method='egr';";

} // namespace

class WatchingTest : public QObject {
    Q_OBJECT

private slots:
    void cleanup() { QSettings().clear(); }

    void aNoteThatDoesNotFitIsCutBetweenWords() {
        const QString text = "logistic loss, penalty 0.00554 on 26,049 rows";
        const QStringList words = text.split(' ');
        for (const int lines : {1, 2}) {
            ui::ElidedLabel label(lines);
            label.setText(text);
            const QFontMetrics metrics = label.fontMetrics();
            for (int width = metrics.horizontalAdvance("a long penalty …");
                 width < 2 * metrics.horizontalAdvance(text); ++width) {
                label.resize(width, label.height());
                QVERIFY(label.shownLines().size() <= lines);
                QStringList shown = label.shownLines().join(' ').split(' ');
                const bool isMarkedAsCut = shown.removeOne("…");
                QCOMPARE(shown, words.first(shown.size()));
                QCOMPARE(isMarkedAsCut, shown.size() < words.size());
            }
            QCOMPARE(label.shownLines(), QStringList{text});
        }
    }

    void plotsAreAddedChangedSplitAndRemoved() {
        Driver driver(threeRuns);
        QVERIFY(driver.settles());
        driver.command("add test_loss");
        QVERIFY(driver.settles());
        driver.choose(driver.window.findChildren<QComboBox*>("shown").at(2), "Bias");
        driver.choose(driver.window.findChildren<QComboBox*>("horizontal").at(2), "Iterations");
        driver.click(driver.window.findChildren<QToolButton*>("log x").at(2));
        QVERIFY(driver.settles());
        QVERIFY(driver.panel(2).x.logarithmic && driver.panel(2).xQuantity == Quantity::Iteration &&
                driver.lines(2).at(2).points.size() > 50);
        driver.click(driver.window.findChildren<QToolButton*>("remove plot").at(1));
        driver.command("split");
        QVERIFY(driver.settles());
        QCOMPARE(driver.window.findChildren<ui::PlotView*>().size(), 6);
        QCOMPARE(driver.panel(1).caption, "SAGA");
        QVERIFY(driver.lines(1).size() == 1 && driver.panel(0).y.low == driver.panel(1).y.low);
    }

    void sizesAreDrawnAtTheirTrueValues() {
        Driver driver(QString(smallSetUp) +
                      "[[run]]; method='sgd'; [[run]]; method='saga'; [[run]]; method='svrg';"
                      "[[run]]; method='dynasaga'; start=20; [[run]]; method='sgd'; batch=8; label='Eight'");
        QVERIFY(driver.settles());
        const std::vector<ui::Line> shared = driver.lines(1, Role::Shared);
        QVERIFY(shared.size() == 1 && shared[0].points.front().y() == 1 && shared[0].points.back().y() == 1);
        QCOMPARE(shared[0].label, "batch 1: four methods");
        QVERIFY(driver.lines(1)[0].isShared && !driver.lines(1)[4].isShared);
        QVERIFY(driver.panel(1).rules.size() == 1 && driver.panel(1).rules[0].position == 450);
        QCOMPARE(driver.lines(1, Role::Sample).size(), 1U);

        const auto reading = [&](const char* label, double passes) {
            const std::vector<ui::Reading> readings = ui::readingsAt(driver.panel(1), passes);
            return *std::ranges::find(readings, label, &ui::Reading::label);
        };
        QVERIFY(reading("dynaSAGA", 1).value == 1 && std::abs(reading("dynaSAGA", 1).sample - 225) < 1);
        QVERIFY(reading("SVRG", 3.5).value == 450 && reading("SVRG", 4.5).value == 1);
    }

    void zoomAndCursorAreLinked() {
        Driver driver(threeRuns);
        QVERIFY(driver.settles());
        ui::PlotView* view = driver.view(0);
        const QPointF at = view->toPixel({4, view->panel().y.fromUnit(0.02)});
        driver.wheel(view, at, 2);
        QVERIFY(driver.settles());
        VERIFY_CLOSE(driver.panel(1).x.low, 4 - 4 * 0.64, 1e-9);
        driver.drag(view, at, at - QPointF(view->area().width() / 4, 0));
        QVERIFY(driver.settles());
        VERIFY_CLOSE(driver.panel(1).x.low, 4 - 4 * 0.64 + 1.6, 0.1);
        QTest::keyClick(view, Qt::Key_Home);
        QVERIFY(driver.settles());
        QCOMPARE(driver.panel(1).x.high, driver.lines(1).at(2).points.back().x());

        const QImage plain = driver.view(1)->grab().toImage();
        driver.hover(view, at);
        QVERIFY(driver.eventually([&] { return driver.view(1)->grab().toImage() != plain; }));
        const std::vector<ui::Reading> readings = ui::readingsAt(driver.panel(0), 4);
        QVERIFY(readings.size() == 3 &&
                std::ranges::is_sorted(readings, std::greater(), &ui::Reading::value));
        QCOMPARE(std::ranges::find(readings, "SAGA", &ui::Reading::label)->value,
                 driver.lines(0).at(1).points[31].y());
    }

    void pointingHighlightsEverywhere() {
        Driver driver(threeRuns);
        QVERIFY(driver.settles());
        const ui::Focus& focus = driver.window.workbench().focus;
        auto* table = driver.find<QTreeView>("comparison");
        const auto isTinted = [&](int row) {
            return qobject_cast<QAbstractProxyModel*>(table->model())
                ->sourceModel()
                ->index(row, 0)
                .data(Qt::BackgroundRole)
                .isValid();
        };
        driver.hover(driver.view(0), driver.view(0)->toPixel(driver.lines(0).at(0).points[90]));
        QVERIFY(focus.highlight().run == 0 && isTinted(0) && !isTinted(1));
        auto* list = driver.find<QListView>("runs");
        driver.hover(list->viewport(), list->visualRect(driver.indexOfRun(1)).center());
        QVERIFY(focus.highlight().run == 1 && isTinted(1) && !isTinted(0));
        const QImage before = driver.view(0)->grab().toImage();
        driver.hover(table->viewport(), table->visualRect(table->model()->index(2, 0)).center());
        QCOMPARE(focus.highlight().run, 0); // SGD is ranked last.
        QVERIFY(driver.eventually([&] { return driver.view(0)->grab().toImage() != before; }));
    }

    void overlaysAppearAndSayWhatTheyAre() {
        Driver driver(threeRuns);
        QVERIFY(driver.settles());
        VERIFY_CONTAINS(driver.window.figure().figure().note, "10% to 90% quantiles");
        QCOMPARE(driver.panel(0).ribbons.size(), 3U);
        for (const char* overlay : {"band", "single_repeats", "bounds", "accuracy", "one_pass"}) {
            driver.command(overlay);
        }
        QVERIFY(driver.settles());
        QVERIFY(driver.panel(0).ribbons.empty());
        QCOMPARE(driver.lines(0, Role::Repeat).size(), 15U);
        QCOMPARE(driver.lines(0, Role::Bound).at(0).label, "SAGA, bound");
        VERIFY_CONTAINS(driver.find<QLabel>("remarks")->text(),
                        "No bound for EGR-exp: it needs “Direction” = \"sag\".");
        QCOMPARE(driver.panel(0).rules.at(0).position, 1.0);
        QCOMPARE(driver.panel(0).rules.at(1).label, "statistical accuracy");
    }

    void continuingAndScrubbing() {
        Driver driver(threeRuns);
        QVERIFY(driver.settles());
        driver.command("continue");
        QTest::keyClick(driver.await<QInputDialog>(), Qt::Key_Return);
        QVERIFY(driver.settles());
        QCOMPARE(driver.lines(0).at(0).points.back().x(), 20.0);
        const double end = driver.panel(0).x.high;
        auto* timeline = driver.find<QSlider>("timeline");
        for (int press = 0; press < 5; ++press) {
            QTest::keyClick(timeline, Qt::Key_PageDown);
        }
        QVERIFY(driver.settles());
        QVERIFY(driver.lines(0).at(0).points.back().x() == 10 && driver.panel(0).x.high == end);
        driver.command("pace 1");
        driver.command("replay");
        QVERIFY(timeline->value() < 500);
        QVERIFY(driver.eventually([&] { return driver.lines(0).at(0).points.back().x() == 20; }));
    }

    void aReplayIsPausedAndSteppedWithoutLosingTheResults() {
        Driver driver(threeRuns);
        QVERIFY(driver.settles());
        const auto result = driver.curve(0).result;
        const auto reach = [&] { return driver.lines(0).at(0).points.back().x(); };
        driver.command("pace 30");
        driver.command("replay");
        QCOMPARE(driver.action("pause")->text(), "&Pause");
        driver.command("pause");
        driver.find<QSlider>("timeline")->setValue(0);
        for (const double passes : {0.5, 1.0, 1.5}) {
            driver.command("step");
            QVERIFY(driver.eventually([&] { return std::abs(reach() - passes) < 0.01; }));
        }
        QCOMPARE(driver.find<QLabel>("position")->text(), "pass 1.5 of 10");
        QVERIFY(driver.curve(0).result == result && driver.panel(0).x.high >= 10);
        driver.command("pause");
        QVERIFY(driver.eventually([&] { return reach() > 1.6; }));
    }

    void newCurvesGrowFromTheLeftThoughTheyAreComputedAtOnce() {
        Driver driver(threeRuns);
        QVERIFY(driver.settles());
        driver.command("pace 30");
        driver.command("run");
        driver.command("step");
        QVERIFY(driver.settles() && driver.curve(0).result->complete());
        QCOMPARE_LT(driver.lines(0).at(0).points.back().x(), 10);
        VERIFY_CLOSE(driver.lines(0).at(0).points.back().x(), driver.lines(0).at(2).points.back().x(), 0.2);
    }

    void thePathViewShowsTheFittedLine() {
        Driver driver("[data]; generator='line'; [problem]; l2=0; intercept=true; [[run]]; method='saga'");
        QVERIFY(driver.settles());
        driver.command("add path");
        QVERIFY(driver.eventually(
            [&] { return driver.lines(3).size() == 1 && driver.lines(2)[0].points.size() == 101; }));
        QCOMPARE(driver.panel(2).y.title, "Intercept");
        QVERIFY(driver.lines(2, Role::Backdrop).size() >= 8);
        const QPointF end = driver.lines(3)[0].points.back();
        VERIFY_CLOSE(end.y(), end.x() + 3, 0.3);
    }

    void aClickInASensitivityPlotAddsThatSetting() {
        Driver driver(threeRuns + "[[plot]]; kind='sensitivity'; [[plot]]; kind='heat-map'");
        QVERIFY(driver.settles());
        QCOMPARE(driver.lines(0).size(), 3U);
        const QPointF best = driver.panel(0).marks.at(1).points[0];
        driver.click(driver.view(0), driver.view(0)->toPixel(best).toPoint());
        QVERIFY(driver.settles());
        QCOMPARE(driver.experiment().runs.at(3)["step"], Value(best.x()));
        const ui::HeatCell cell = *std::ranges::find(driver.panel(1).cells, "rate=0.08", &ui::HeatCell::row);
        driver.click(driver.view(1), driver.view(1)->toPixel(cell.area.center()).toPoint());
        QCOMPARE(driver.experiment().valueAt({"run", 4, "schedule.rate"}), Value(0.08));
        QCOMPARE(driver.experiment().runs.at(4)["step"], Value(cell.step));
    }

    void theTableSortsJudgesAndCopies() {
        Driver driver(threeRuns);
        QVERIFY(driver.settles());
        driver.click(driver.find<QToolButton>("details"));
        driver.choose("baseline", "SGD");
        QVERIFY(driver.settles());
        QCOMPARE(driver.cell(0, "Verdict"), "baseline");
        QCOMPARE(driver.cell(1, "Verdict"), "better");
        VERIFY_CONTAINS(driver.cell(1, "Final"), " to ");
        QCOMPARE(driver.cell(1, "Memory"), "3.6 kB");

        ui::PlotView* view = driver.view(0);
        const double before = driver.cell(1, "Passes to").section(' ', 0, 0).toDouble();
        driver.drag(view, view->toPixel({5, driver.panel(0).rules.at(0).position}), view->toPixel({5, 0.01}));
        QVERIFY(driver.settles());
        VERIFY_CLOSE(driver.experiment().compare["target"].number(), 0.01, 0.001);
        QCOMPARE_LT(driver.cell(1, "Passes to").section(' ', 0, 0).toDouble(), before);

        QHeaderView* header = driver.find<QTreeView>("comparison")->header();
        driver.click(header->viewport(), {header->sectionViewportPosition(3) + 20, 8});
        QCOMPARE(driver.shownCell(2, "Run"), "SGD");
        driver.command("copy table");
        const QStringList rows = QApplication::clipboard()->text().split('\n', Qt::SkipEmptyParts);
        QCOMPARE(rows.size(), 4);
        QCOMPARE(rows[3].section('\t', 0, 1), "SGD\tbudget");
        QCOMPARE(rows[3].section('\t', 2, 2).toDouble(), driver.curve(0).result->step);
    }

    void ofManyCurvesTheLeadersAndTheSelectedOneAreNamed() {
        Driver driver(threeRuns + "[[run]]; method='svrg'; [[run]]; method='sag'; [[run]]; method='gd'");
        QVERIFY(driver.settles());
        const auto named = [&] {
            QStringList labels;
            for (const ui::Line& line : driver.lines(0)) {
                if (line.labelled && line.stroke.weight >= 1) {
                    labels << line.label;
                }
            }
            return labels;
        };
        QVERIFY(named().size() == 3 && named().contains(driver.shownCell(0, "Run")) &&
                !named().contains("SGD"));
        driver.selectRun(0);
        QVERIFY(driver.eventually([&] { return named().size() == 4 && named().contains("SGD"); }));
    }

    void fiftyRunsAreGrouped() {
        const QString steps = "step=[0.001, 0.002, 0.004, 0.008, 0.016];";
        Driver driver(smallSetUp + ("[[run]]; method='sgd'; batch=[1, 2, 3, 4, 5];" + steps) +
                      "[[run]]; method='saga'; batch=[1, 2, 3, 4, 5];" + steps);
        QVERIFY(driver.settles());
        QCOMPARE(driver.lines(0).size(), 50U);
        QCOMPARE(driver.window.figure().figure().legend.size(), 2U);
        auto* legend = driver.find<ui::LegendBar>();
        driver.hover(legend, legend->boxes().at(1).center());
        QCOMPARE(driver.window.workbench().focus.highlight().run, 1);
        const QAbstractItemModel* model = driver.find<QTreeView>("comparison")->model();
        QVERIFY(model->rowCount() == 2 && model->rowCount(model->index(1, 0)) == 25);
        VERIFY_CONTAINS(driver.cell(1, "Run"), "(best of 25)");
    }

    void themesChangeTheScreenButNotThePaper() {
        Driver driver(threeRuns);
        QVERIFY(driver.settles());
        const auto background = [&] { return driver.view(0)->grab().toImage().pixelColor(2, 2).lightness(); };
        QCOMPARE(background(), 255);
        driver.command("dark theme");
        QVERIFY(driver.eventually([&] { return background() < 60; }));
        driver.command("copy figure");
        QVERIFY(driver.eventually([] { return !QApplication::clipboard()->image().isNull(); }));
        QCOMPARE(QApplication::clipboard()->image().pixelColor(1, 1), QColor(Qt::white));
        QVERIFY(QApplication::clipboard()->mimeData()->data("application/pdf").startsWith("%PDF"));
    }

    void tenRunsKeepApartInTheDark() {
        const Plan plan = planOf(ui::fashionExample());
        for (const CurveSpec& one : plan.curves) {
            for (const CurveSpec& other : std::span(plan.curves).first(one.run)) {
                const QColor a = ui::strokeOf(plan, one, ui::Paper::Dark).color;
                const QColor b = ui::strokeOf(plan, other, ui::Paper::Dark).color;
                QCOMPARE_GT(std::hypot(a.red() - b.red(), a.green() - b.green(), a.blue() - b.blue()), 75);
            }
        }
    }

    void menusListOnlyWhatCanBeShown() {
        Driver driver("[data]; generator='line'; [[run]]; method='sgd'");
        QVERIFY(driver.settles());
        auto* menu = driver.window.findChild<QMenu*>("add plot");
        menu->popup({});
        for (const char* name : {"add test_loss", "add profile", "add pictures", "add heat-map"}) {
            QVERIFY2(!driver.action(name)->isVisible(), name);
        }
        QVERIFY(driver.action("add path")->isVisible() && driver.action("add variance")->isVisible());
        menu->hide();
    }

    void emptyPlotsSayWhy() {
        Driver driver("[data]; generator='line'; [[plot]]; y='test_loss'");
        QVERIFY(driver.settles());
        VERIFY_CONTAINS(driver.panel(0).message, "Add a method");
        driver.command("add set");
        QVERIFY(driver.settles());
        VERIFY_CONTAINS(driver.panel(0).message, "no test rows");
    }
};

CRESCENDO_SUITE(WatchingTest)

} // namespace crescendo::test

#include "watching_test.moc"
