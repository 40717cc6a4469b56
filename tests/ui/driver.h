#pragma once

#include "tests/support/files.h"
#include "tests/support/suite.h"
#include "ui/plots/plot_view.h"
#include "ui/window/main_window.h"

#include <QFileInfo>

namespace crescendo::test {

/// A real window, and the ways that a user acts on it.
class Driver {
public:
    /// Opens an experiment, written with semicolons for line ends, at full speed.
    explicit Driver(const QString& experiment);

    /// Opens a file or folder, with whatever earlier windows have stored.
    explicit Driver(const QFileInfo& file);

    /// Opens the example.
    Driver();

    template <class Widget>
    Widget* find(const QString& name = {}) {
        QCoreApplication::sendPostedEvents(nullptr, QEvent::DeferredDelete);
        for (const bool unfolds : {false, true}) {
            for (Widget* widget : window.findChildren<Widget*>(name)) {
                if (widget->isVisible() || (unfolds && reveal(widget))) {
                    return widget;
                }
            }
        }
        throw std::runtime_error(std::string("no visible ") + Widget::staticMetaObject.className() + " " +
                                 name.toStdString());
    }

    template <class Widget>
    Widget* await(const QString& name = {}) {
        static_cast<void>(QTest::qWaitFor(
            [&] { return std::ranges::any_of(window.findChildren<Widget*>(name), &QWidget::isVisible); },
            patience));
        return find<Widget>(name);
    }

    QAction* action(const QString& name);

    /// Clicks the command's button, or chooses its menu item if it has none.
    void command(const QString& name);
    void click(QWidget* widget, QPoint position = {});
    void hover(QWidget* widget, const QPointF& position);
    void drag(QWidget* widget, const QPointF& from, const QPointF& to);
    void wheel(QWidget* widget, const QPointF& position, int notches);

    /// Replaces the text of a field and presses Enter.
    void type(const QString& field, const QString& text);
    void choose(const QString& box, const QString& item);
    void choose(QComboBox* box, const QString& item);
    void choose(QMenu* menu, QAction* item);
    QModelIndex indexOfRun(int run);
    void selectRun(int run, Qt::KeyboardModifiers held = {});
    void unfold(const QString& form);
    void answerFileDialog(const QString& path);
    void answerQuestion(QMessageBox::StandardButton answer);

    /// Waits until nothing is running and the views have caught up.
    bool settles();
    bool eventually(const std::function<bool()>& condition);

    const Experiment& experiment() { return window.workbench().experiment(); }
    const Curve& curve(std::size_t index) {
        return window.workbench().results().cases.at(0).curves.at(index);
    }
    const ui::Panel& panel(std::size_t index) { return window.figure().figure().panels.at(index); }
    std::vector<ui::Line> lines(std::size_t panelIndex, ui::Line::Role role = ui::Line::Role::Main);
    ui::PlotView* view(int index);
    /// Of the run with that position in the experiment, and of the row that is shown there.
    QString cell(int run, const QString& heading);
    QString shownCell(int row, const QString& heading);
    QString message();

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
    static constexpr int patience = 300'000;
#else
    static constexpr int patience = 20'000;
#endif
    ui::MainWindow window;

private:
    void show();
    /// Unfolds the section that hides it, if that is all that does.
    bool reveal(QWidget* widget);
};

inline constexpr const char* smallSetUp =
    "[data]; generator='two-gaussians'; rows=600; features=5; test_fraction=0.25; [problem]; l2=0.02;";

} // namespace crescendo::test
