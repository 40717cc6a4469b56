#pragma once

#include <QWidget>

namespace crescendo::ui {

/// Quiet text on a fixed number of lines, so that it never changes the layout. All of it is in its tool tip.
class ElidedLabel : public QWidget {
    Q_OBJECT

public:
    explicit ElidedLabel(int lines = 1, QWidget* parent = nullptr);

    const QString& text() const { return text_; }
    void setText(const QString& text);

    /// What fits. It is cut between words, since a part of a number would read as another number.
    QStringList shownLines() const;

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    int lines_;
    QString text_;
};

} // namespace crescendo::ui
