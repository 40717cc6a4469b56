#include "tests/ui/driver.h"

#include "ui/common/section.h"
#include "ui/panels/message_bar.h"
#include "ui/panels/run_list_model.h"

#include <QAbstractProxyModel>

namespace crescendo::test {
namespace {

QString prepared(const QString& experiment) {
    ui::prepareApplication();
    Store::ofUser()->clear();
    QSettings().setValue("pace", 0);
    return experiment.isEmpty() ? experiment
                                : writeFile("test.toml", QString(experiment).replace(';', '\n').toUtf8());
}

void sendMouse(QWidget* widget, QEvent::Type type, const QPointF& position, Qt::MouseButton button,
               Qt::MouseButtons held) {
    QMouseEvent event(type, position, widget->mapToGlobal(position), button, held, {});
    QApplication::sendEvent(widget, &event);
    QTest::qWait(1);
}

} // namespace

Driver::Driver(const QString& experiment) : window(prepared(experiment)) {
    show();
}

Driver::Driver(const QFileInfo& file) : window(file.filePath()) {
    show();
}

Driver::Driver() : window(prepared({})) {
    show();
}

void Driver::show() {
    window.resize(1280, 720);
    window.show();
    const auto isInFront = [this] {
        return window.isActiveWindow() || QApplication::activeModalWidget() != nullptr;
    };
    if (!QTest::qWaitForWindowExposed(&window) || !QTest::qWaitFor(isInFront)) {
        throw std::runtime_error("the window did not appear");
    }
}

bool Driver::reveal(QWidget* widget) {
    for (QWidget* above = widget->parentWidget(); above != nullptr; above = above->parentWidget()) {
        const auto* section = qobject_cast<ui::Section*>(above);
        if (section != nullptr && section->isFolded() &&
            widget->isVisibleTo(section->body()->parentWidget())) {
            click(section->findChild<QToolButton*>("heading", Qt::FindDirectChildrenOnly));
        }
    }
    return widget->isVisible();
}

QAction* Driver::action(const QString& name) {
    auto* found = window.findChild<QAction*>(name);
    if (found == nullptr) {
        throw std::runtime_error("no command " + name.toStdString());
    }
    return found;
}

void Driver::command(const QString& name) {
    QAction* wanted = action(name);
    for (QToolButton* button : window.findChildren<QToolButton*>()) {
        if (button->defaultAction() == wanted && button->isVisible()) {
            click(button);
            return;
        }
    }
    for (QMenu* menu : window.findChildren<QMenu*>()) {
        if (menu->actions().contains(wanted)) {
            menu->popup({});
            choose(menu, wanted);
            menu->hide();
            window.activateWindow();
            return;
        }
    }
    throw std::runtime_error("nothing to click for " + name.toStdString());
}

void Driver::click(QWidget* widget, QPoint position) {
    QTest::mouseClick(widget, Qt::LeftButton, {}, position);
    QTest::qWait(1);
}

void Driver::hover(QWidget* widget, const QPointF& position) {
    sendMouse(widget, QEvent::MouseMove, position, Qt::NoButton, {});
}

void Driver::drag(QWidget* widget, const QPointF& from, const QPointF& to) {
    sendMouse(widget, QEvent::MouseButtonPress, from, Qt::LeftButton, Qt::LeftButton);
    for (int part = 1; part <= 4; ++part) {
        sendMouse(widget, QEvent::MouseMove, from + part / 4.0 * (to - from), Qt::NoButton, Qt::LeftButton);
    }
    sendMouse(widget, QEvent::MouseButtonRelease, to, Qt::LeftButton, {});
}

void Driver::wheel(QWidget* widget, const QPointF& position, int notches) {
    QWheelEvent event(position, widget->mapToGlobal(position), {}, {0, 120 * notches}, {}, {},
                      Qt::NoScrollPhase, false);
    QApplication::sendEvent(widget, &event);
    QTest::qWait(1);
}

void Driver::type(const QString& field, const QString& text) {
    auto* edit = find<QLineEdit>(field);
    edit->setFocus();
    QTest::keyClick(edit, Qt::Key_A, Qt::ControlModifier);
    QTest::keyClick(edit, Qt::Key_Backspace);
    QTest::keyClicks(edit, text);
    QTest::keyClick(edit, Qt::Key_Return);
    QTest::qWait(1);
}

void Driver::choose(const QString& box, const QString& item) {
    choose(find<QComboBox>(box), item);
}

void Driver::choose(QComboBox* box, const QString& item) {
    const int index = box->findText(item, Qt::MatchContains);
    if (index < 0) {
        throw std::runtime_error("no item " + item.toStdString());
    }
    box->showPopup();
    box->view()->setCurrentIndex(box->model()->index(index, 0));
    QTest::keyClick(box->view(), Qt::Key_Return);
    QTest::qWait(1);
}

void Driver::choose(QMenu* menu, QAction* item) {
    // A menu ignores a click unless the mouse has moved since it opened.
    menu->setActiveAction(item);
    QTest::keyClick(menu, Qt::Key_Return);
    QTest::qWait(1);
}

QModelIndex Driver::indexOfRun(int run) {
    return qobject_cast<ui::RunListModel*>(find<QListView>("runs")->model())->indexOfRun(run);
}

void Driver::selectRun(int run, Qt::KeyboardModifiers held) {
    auto* list = find<QListView>("runs");
    list->scrollTo(indexOfRun(run));
    QTest::mouseClick(list->viewport(), Qt::LeftButton, held, list->visualRect(indexOfRun(run)).center());
    QTest::qWait(1);
}

void Driver::unfold(const QString& form) {
    const auto folds =
        find<QWidget>(form)->findChildren<QToolButton*>("more options", Qt::FindDirectChildrenOnly);
    if (!folds.at(0)->isChecked()) {
        click(folds[0]);
    }
}

void Driver::answerFileDialog(const QString& path) {
    auto* name = await<QFileDialog>()->findChild<QLineEdit*>("fileNameEdit");
    name->setFocus();
    name->setText(path);
    QTest::keyClick(name, Qt::Key_Return);
    QTest::qWait(1);
}

void Driver::answerQuestion(QMessageBox::StandardButton answer) {
    click(await<QMessageBox>()->button(answer));
}

bool Driver::eventually(const std::function<bool()>& condition) {
    return QTest::qWaitFor(condition, patience);
}

bool Driver::settles() {
    const bool idle = eventually([this] { return !window.workbench().runs.isBusy(); });
    for (int round = 0; round < 4; ++round) {
        QTest::qWait(2);
    }
    return idle;
}

std::vector<ui::Line> Driver::lines(std::size_t panelIndex, ui::Line::Role role) {
    std::vector<ui::Line> found;
    if (panelIndex < window.figure().figure().panels.size()) {
        std::ranges::copy_if(panel(panelIndex).lines, std::back_inserter(found),
                             [role](const ui::Line& line) { return line.role == role; });
    }
    return found;
}

ui::PlotView* Driver::view(int index) {
    return window.findChildren<ui::PlotView*>().at(index);
}

QString Driver::cell(int run, const QString& heading) {
    const auto* sorted = qobject_cast<QAbstractProxyModel*>(find<QTreeView>("comparison")->model());
    return shownCell(sorted->mapFromSource(sorted->sourceModel()->index(run, 0)).row(), heading);
}

QString Driver::shownCell(int row, const QString& heading) {
    const QAbstractItemModel* model = find<QTreeView>("comparison")->model();
    for (int column = 0; column < model->columnCount(); ++column) {
        if (model->headerData(column, Qt::Horizontal).toString().startsWith(heading)) {
            return model->index(row, column).data().toString();
        }
    }
    return "no column " + heading;
}

QString Driver::message() {
    return window.findChild<ui::MessageBar*>()->text();
}

} // namespace crescendo::test
