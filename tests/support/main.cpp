// Usage: PROGRAM SUITE [QT TEST OPTIONS]
#include "tests/support/suite.h"

#include <QTemporaryDir>
#ifdef QT_WIDGETS_LIB
#include "ui/window/application.h"
using Application = crescendo::ui::Application;
#else
using Application = QCoreApplication;
#endif

#include <cstdarg>
#include <filesystem>
#include <map>

namespace {

std::map<std::string, QObject* (*)()>& suites() {
    static std::map<std::string, QObject* (*)()> all;
    return all;
}

} // namespace

bool crescendo::test::registerSuite(const char* file, QObject* (*make)()) noexcept {
    return suites().emplace(std::filesystem::path(file).stem().string(), make).second;
}

#ifdef __SANITIZE_THREAD__
// QProcess starts a child with clone(), in the parent's memory. ThreadSanitizer's wrapper takes that for a
// fork, and stops seeing the parent's locks. This goes past the wrapper.
extern "C" int __clone(int (*)(void*), void*, int, void*, ...);
extern "C" int clone(int (*child)(void*), void* stack, int flags, void* argument, ...) noexcept {
    va_list rest;
    va_start(rest, argument);
    int* pidfd = va_arg(rest, int*);
    va_end(rest);
    return __clone(child, stack, flags, argument, pidfd, nullptr, nullptr);
}
#endif

int main(int argc, char** argv) {
    // Tests never touch the user's own settings or stored results.
    const QTemporaryDir home;
    for (const char* variable : {"XDG_CONFIG_HOME", "XDG_CACHE_HOME", "XDG_DATA_HOME", "XDG_RUNTIME_DIR"}) {
        qputenv(variable, home.path().toUtf8());
    }
    if (qEnvironmentVariableIsEmpty("QT_QPA_PLATFORM")) {
        qputenv("QT_QPA_PLATFORM", "offscreen");
    }
    const Application application(argc, argv);
    QStringList arguments = Application::arguments();
    const auto suite = suites().find(arguments.value(1).toStdString());
    if (suite == suites().end()) {
        for (const auto& [name, make] : suites()) {
            qInfo("%s", name.c_str());
        }
        return 2;
    }
    arguments.removeAt(1);
    const std::unique_ptr<QObject> object(suite->second());
    return QTest::qExec(object.get(), arguments);
}
