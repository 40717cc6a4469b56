#pragma once

#include <QWidget>

class QHBoxLayout;
class QVBoxLayout;

namespace crescendo::ui {

/// A part of the left side, under a heading that folds it away.
class Section : public QWidget {
    Q_OBJECT

public:
    explicit Section(const QString& title, QWidget* parent = nullptr);

    QVBoxLayout* body() const { return body_; }

    /// Adds a button to the right of the heading.
    void addButton(QAction* action, Qt::ToolButtonStyle style);
    void unfold();

private:
    QHBoxLayout* header_;
    QVBoxLayout* body_;
};

} // namespace crescendo::ui
