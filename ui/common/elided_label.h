#pragma once

#include <QWidget>

namespace crescendo::ui {

/// One quiet line of text that never changes the layout. What does not fit is in its tool tip.
class ElidedLabel : public QWidget {
    Q_OBJECT

public:
    explicit ElidedLabel(QWidget* parent = nullptr);

    const QString& text() const { return text_; }
    void setText(const QString& text);

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    QString text_;
};

} // namespace crescendo::ui
