#pragma once

#include "ui/model/live_figure.h"

#include <QWidget>

class QLabel;
class QMenu;
class QSlider;

namespace crescendo::ui {

/// Plays the curves from left to right, whether they are being computed or were recorded. Runs always go at
/// full speed: this only decides how much of them is shown, and it waits for them where they are slower.
class Timeline : public QWidget {
    Q_OBJECT

public:
    Timeline(Workbench& workbench, LiveFigure& figure, QWidget* parent = nullptr);

    /// Play or pause, step, replay, and the choice of the pace.
    void fillMenu(QMenu* menu);

private:
    enum class State : std::uint8_t {
        Following, ///< All that has been computed is shown.
        Playing,
        Held,
    };

    void moveTo(State state, double share);
    void togglePlaying();
    void step();
    void advance();
    bool isMoving() const;
    double computedShare() const;
    double shownShare() const { return std::min(share_, computedShare()); }
    void showState();

    Workbench& workbench_;
    LiveFigure& figure_;
    QAction* play_;
    QAction* step_;
    QAction* replay_;
    QSlider* slider_;
    QLabel* position_;
    State state_ = State::Following;
    double share_ = 1; ///< Of the budget.
    QTimer timer_;
    QElapsedTimer sinceAdvance_;
};

} // namespace crescendo::ui
