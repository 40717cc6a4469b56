#pragma once

#include <QTextBrowser>

namespace crescendo::ui {

/// The manual, which is built into the program, in a window of its own.
class ManualView : public QTextBrowser {
    Q_OBJECT

public:
    explicit ManualView(QWidget* parent = nullptr);

    /// Pictures come no wider than the page.
    QVariant loadResource(int type, const QUrl& name) override;

private:
    void follow(const QUrl& link);
    /// Shades blocks of code, and wraps those of their lines that are too long.
    void setCodeApart();
};

} // namespace crescendo::ui
