#pragma once

#include <QApplication>

namespace crescendo::ui {

/// The one place that catches what the window's slots and event handlers throw. The command that threw is
/// abandoned, and the window goes on with the user's work in it.
class Application : public QApplication {
    Q_OBJECT

public:
    using QApplication::QApplication;

    bool notify(QObject* receiver, QEvent* event) override;

signals:
    void failed(const QString& message);
};

} // namespace crescendo::ui
