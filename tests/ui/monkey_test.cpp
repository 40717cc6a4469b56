#include "core/experiment/experiment_file.h"
#include "core/run/session.h"
#include "tests/core/experiments.h"
#include "tests/support/suite.h"
#include "tests/ui/driver.h"

#include <QAbstractItemView>
#include <QCheckBox>
#include <QComboBox>
#include <QDialogButtonBox>
#include <QLineEdit>
#include <QMenu>
#include <QPushButton>
#include <QRandomGenerator>
#include <QSlider>
#include <QToolButton>

// Random edits, runs, stops and undos through the real widgets. MONKEY_ACTIONS and MONKEY_SEED change the
// run.
namespace crescendo::test {
namespace {

class Monkey {
public:
    Monkey(Driver& driver, unsigned seed) : driver_(driver), random_(seed) {}

    void act() {
        QCoreApplication::sendPostedEvents(nullptr, QEvent::DeferredDelete);
        constexpr std::array actions{&Monkey::command, &Monkey::command, &Monkey::command, &Monkey::type,
                                     &Monkey::type,    &Monkey::choose,  &Monkey::toggle,  &Monkey::slide,
                                     &Monkey::pickRow, &Monkey::point};
        (this->*pick(actions))();
        leaveDialogs();
        QTest::qWait(pick(std::array{0, 0, 0, 2, 10, 40}));
    }

private:
    template <class List>
    typename List::value_type pick(const List& list) {
        return *std::next(list.begin(), random_.bounded(static_cast<int>(list.size())));
    }

    /// In the dialog if one is open. Null if there is none of the kind.
    template <class Widget>
    Widget* any(const QStringList& except = {}) {
        const QWidget* root = QApplication::activeModalWidget() != nullptr ? QApplication::activeModalWidget()
                                                                           : &driver_.window;
        QList<Widget*> widgets = root->findChildren<Widget*>();
        widgets.removeIf([&](const Widget* widget) {
            return !widget->isVisible() || !widget->isEnabled() || except.contains(widget->objectName());
        });
        return widgets.empty() ? nullptr : pick(widgets);
    }

    void command() {
        // Not the ones that only ask for a file.
        const QString name =
            pick(QStringList{"run",        "run",           "stop",       "stop",       "pause",
                             "step",       "undo",          "undo",       "undo",       "redo",
                             "redo",       "add method",    "add method", "duplicate",  "compare schedules",
                             "only these", "remove",        "remove",     "split",      "band",
                             "bounds",     "accuracy",      "fit",        "replay",     "auto-run",
                             "continue",   "export figure", "copy table", "clear store"});
        const bool crowded = driver_.experiment().runs.size() > 6 &&
                             (name == "add method" || name == "duplicate" || name == "compare schedules");
        if (driver_.action(name)->isEnabled() && !crowded) {
            driver_.command(name);
        }
    }

    void type() {
        // These could make the problem so large that the test would only wait.
        if (auto* edit = any<QLineEdit>({"side", "frequencies", "dpi", "tune_repeats"})) {
            const QString text = pick(
                QStringList{"",    "1",   "2",      "3",    "8",   "0.5",       "0.01", "1e-9",
                            "0",   "-1",  "tune",   "auto", "1/L", "1/sqrt(n)", "1, 2", "0.1, 0.2, 0.4, 0.8",
                            "k+1", "nan", "<b>&%1", "["});
            edit->setFocus();
            edit->selectAll();
            QTest::keyClick(edit, Qt::Key_Backspace);
            QTest::keyClicks(edit, text);
            QTest::keyClick(edit, Qt::Key_Tab);
        }
    }

    void choose() {
        if (auto* box = any<QComboBox>({"source"}); box != nullptr && box->count() > 0) {
            QTest::keyClick(
                box, pick(std::array{Qt::Key_Down, Qt::Key_Down, Qt::Key_Up, Qt::Key_Home, Qt::Key_End}));
        }
    }

    void toggle() {
        if (auto* box = any<QCheckBox>(); box != nullptr && random_.bounded(2) == 0) {
            QTest::keyClick(box, Qt::Key_Space);
        } else if (auto* button = any<QToolButton>();
                   button != nullptr &&
                   QStringList{"more options", "heading"}.contains(button->objectName())) {
            driver_.click(button);
        } else if (auto* menu = driver_.window.findChild<QMenu*>("add plot");
                   driver_.experiment().plots.size() < 5) {
            pick(menu->actions())->trigger();
        }
    }

    void slide() {
        if (auto* slider = any<QSlider>()) {
            QTest::keyClick(slider, pick(std::array{Qt::Key_PageUp, Qt::Key_PageDown, Qt::Key_Left}));
        }
    }

    void pickRow() {
        if (auto* view = any<QAbstractItemView>()) {
            driver_.click(view->viewport(), somewhereIn(view->viewport()));
        }
    }

    void point() {
        if (const QPointer<ui::PanelView> view = any<ui::PanelView>()) {
            driver_.hover(view, somewhereIn(view));
            if (const int gesture = random_.bounded(3); view != nullptr && gesture == 0) {
                driver_.wheel(view, somewhereIn(view), random_.bounded(-3, 4));
            } else if (view != nullptr && gesture == 1) {
                driver_.click(view, somewhereIn(view));
            }
        }
    }

    QPoint somewhereIn(const QWidget* widget) {
        return {1 + random_.bounded(std::max(widget->width() - 1, 1)),
                1 + random_.bounded(std::max(widget->height() - 1, 1))};
    }

    void leaveDialogs() {
        while (const QPointer<QDialog> dialog = qobject_cast<QDialog*>(QApplication::activeModalWidget())) {
            (this->*pick(std::array{&Monkey::pickRow, &Monkey::choose, &Monkey::type}))();
            if (dialog != nullptr && dialog->findChild<QWidget*>("preview") == nullptr) {
                QTest::keyClick(dialog, Qt::Key_Return);
            }
            if (dialog != nullptr) {
                dialog->reject();
            }
            driver_.window.activateWindow();
        }
    }

    Driver& driver_;
    QRandomGenerator random_;
};

} // namespace

class MonkeyTest : public QObject {
    Q_OBJECT

private slots:
    void randomUseLeavesASoundWindow() {
        Driver driver(QString("repeats=2;") + smallSetUp +
                      "[budget]; passes=4; checkpoints=20; [[run]]; method='egr'; step='tune';"
                      "[[run]]; method='saga'; [[run]]; method='hybrid-lbfgs'");
        QVERIFY(driver.settles());
        const Experiment first = driver.experiment();
        const QString firstNumbers = numbersOf(driver.window.workbench().results());
        Monkey monkey(driver, qEnvironmentVariable("MONKEY_SEED", "1").toUInt());
        for (int action = 0; action < qEnvironmentVariable("MONKEY_ACTIONS", "200").toInt(); ++action) {
            monkey.act();
            // Whatever the window has made can be saved and opened again.
            const std::string saved = formatExperiment(driver.experiment(), {});
            QVERIFY2(parseExperiment(saved, "", {}).experiment == driver.experiment(), saved.c_str());
        }
        QUndoStack& history = driver.window.workbench().document.history();
        QVERIFY(history.count() > 5);
        history.setIndex(0);
        QVERIFY(driver.experiment() == first);
        driver.window.workbench().runs.run();
        QVERIFY(driver.settles());
        QCOMPARE(numbersOf(driver.window.workbench().results()), firstNumbers);
    }
};

CRESCENDO_SUITE(MonkeyTest)

} // namespace crescendo::test

#include "monkey_test.moc"
