#pragma once

#include "ui/model/workbench.h"

#include <QWidget>

class QHBoxLayout;
class QLabel;
class QSlider;

namespace crescendo::ui {

/// Stands above the example for as long as that is open: its lesson, a slider for its growth, and ways to go
/// on.
class Welcome : public QWidget {
    Q_OBJECT

public:
    explicit Welcome(Workbench& workbench, QWidget* parent = nullptr);

    void addButton(const QString& text, const std::function<void()>& act);

private:
    void showGrowth();
    void changeGrowth(int position);

    Workbench& workbench_;
    QSlider* slider_;
    QLabel* growth_;
    QHBoxLayout* row_;
};

} // namespace crescendo::ui
