#include "ui/window/application.h"

namespace crescendo::ui {

bool Application::notify(QObject* receiver, QEvent* event) {
    try {
        return QApplication::notify(receiver, event);
    } catch (const std::exception& error) {
        emit failed(tr("That could not be done: %1").arg(error.what()));
        return true;
    }
}

} // namespace crescendo::ui
