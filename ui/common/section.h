#pragma once

#include <QWidget>

class QHBoxLayout;
class QToolButton;
class QVBoxLayout;

namespace crescendo::ui {

class ElidedLabel;

/// A part of the left side, under a heading that folds it away.
class Section : public QWidget {
    Q_OBJECT

public:
    explicit Section(const QString& title, QWidget* parent = nullptr);

    QVBoxLayout* body() const { return body_; }

    /// Adds a button to the right of the heading.
    void addButton(QAction* action, Qt::ToolButtonStyle style);
    /// Stands beside the heading, and says in one line what the body holds.
    void setSummary(const QString& summary);

    bool isFolded() const;
    void setFolded(bool folded);

protected:
    void mousePressEvent(QMouseEvent* event) override;

private:
    QToolButton* heading_;
    ElidedLabel* summary_;
    QHBoxLayout* header_;
    QVBoxLayout* body_;
};

} // namespace crescendo::ui
