#include "app/commands.h"
#include "core/support/errors.h"
#include "ui/model/studies.h"
#include "ui/window/application.h"
#include "ui/window/main_window.h"

#include <iostream>

namespace crescendo::app {

namespace {

/// Where no display works, Qt would abort with a page about plugins.
void reportFailureToStart(QtMsgType type, const QMessageLogContext& /*context*/, const QString& message) {
    if (type == QtFatalMsg) {
        std::cerr << "crescendo: the display cannot be opened; crescendo compare and run work without one\n";
        std::_Exit(1);
    }
    if (type != QtInfoMsg) {
        std::cerr << message.toStdString() << '\n';
    }
}

/// Only X11 and Wayland name their display in the environment.
void chooseDisplay() {
#if QT_CONFIG(xcb)
    if (qEnvironmentVariableIsEmpty("DISPLAY") && qEnvironmentVariableIsEmpty("QT_QPA_PLATFORM")) {
        if (qEnvironmentVariableIsEmpty("WAYLAND_DISPLAY")) {
            throw std::runtime_error("there is no display for the window; crescendo run works without one");
        }
        qputenv("QT_QPA_PLATFORM", "wayland");
    }
#endif
}

} // namespace

int windowCommand(const std::string& file) {
    if (file.starts_with(ui::studyPrefix)) {
        ui::experimentNamed(file);
    } else if (std::error_code ignored; !file.empty() && !std::filesystem::exists(file, ignored)) {
        throw InputError(file + ": there is no such file or command; crescendo --help lists the commands");
    }

    chooseDisplay();
    const QtMessageHandler usual = qInstallMessageHandler(reportFailureToStart);
    std::string name = "crescendo";
    std::array<char*, 2> arguments{name.data(), nullptr};
    int count = 1;
    const ui::Application application(count, arguments.data());
    qInstallMessageHandler(usual);
    ui::prepareApplication();
    ui::MainWindow window(QString::fromStdString(file));
    window.show();
    return QApplication::exec();
}

} // namespace crescendo::app
