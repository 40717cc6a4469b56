#pragma once

#include "ui/model/live_figure.h"

#include <QFrame>

class QComboBox;
class QGridLayout;
class QLabel;
class QToolButton;

namespace crescendo::ui {

class PlotView;

/// One [[plot]]: the controls that choose what it shows, over its panels.
class PlotCard : public QFrame {
    Q_OBJECT

public:
    PlotCard(Workbench& workbench, LiveFigure& figure, int plot, QWidget* parent = nullptr);

    /// Shows this plot's panels of the live figure.
    void showPanels();
    const std::vector<PlotView*>& views() const { return views_; }

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    void fillChoices();
    void followLogs();
    void offer(const std::string& name);
    void hideWhatCannotBeShown();
    void showSettings();
    void change(const Settings& changes, const std::vector<std::string>& removed);
    void arrange();

    Workbench& workbench_;
    LiveFigure& figure_;
    int plot_;
    QComboBox* shown_;
    QLabel* against_;
    QComboBox* horizontal_;
    QComboBox* run_;
    QToolButton* logY_;
    QToolButton* logX_;
    QToolButton* noise_;
    QToolButton* average_;
    QToolButton* draw_;
    QToolButton* remove_;
    QGridLayout* grid_;
    std::vector<PlotView*> views_;
    std::vector<std::string>
        loggedChoices_;                    ///< The metrics and axes that the lists have; empty without logs.
    std::pair<std::size_t, int> arranged_; ///< How many views, in how many columns.
};

} // namespace crescendo::ui
