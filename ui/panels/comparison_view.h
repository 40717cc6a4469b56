#pragma once

#include "ui/model/comparison_model.h"
#include "ui/model/live_figure.h"

#include <QWidget>

class QComboBox;
class QLabel;
class QSortFilterProxyModel;
class QToolButton;
class QTreeView;

namespace crescendo::ui {

class AnswerView;

class Field;

/// The sortable table of runs, best first, and the answer that goes with it. Rarer columns, and the choice of
/// what to compare by, fold away.
class ComparisonView : public QWidget {
    Q_OBJECT

public:
    ComparisonView(Workbench& workbench, LiveFigure& figure, QWidget* parent = nullptr);

    /// Copies the selected rows if there are several, and otherwise all, for a spreadsheet.
    QAction* copyCommand() const { return copy_; }

    // For the window to place, and then to own.
    QWidget* answerBar() const { return answerBar_; }
    QWidget* buttons() const { return buttons_; }

    bool showsDetails() const;
    QSize sizeHint() const override;

    /// The height that shows every row, up to a dozen.
    int fittingHeight() const;

signals:
    void winnerWanted(std::size_t caseIndex, std::size_t curve);
    void contentsResized();

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    void makeAnswerBar();
    void makeButtons();
    void showKey();
    QWidget* makeDetails();
    void setUpTable();
    void refresh();
    void showAllDataSets(const Results& results, bool isFinal);
    void showDataSet(const Results& results, std::size_t caseIndex, bool isFinal);
    void sortRows();
    void fitColumns();
    void showChoices(const CaseResults& results, const Comparison& comparison);
    void copyRows() const;

    Workbench& workbench_;
    LiveFigure& figure_;
    AnswerView* answer_;
    ComparisonModel* model_;
    QSortFilterProxyModel* sorted_;
    QTreeView* table_;
    QComboBox* case_;
    QComboBox* quantity_;
    QComboBox* cost_;
    QComboBox* baseline_;
    Field* target_;
    QLabel* caption_;
    QLabel* key_;
    QToolButton* unfold_;
    QToolButton* winnerButton_;
    QWidget* answerBar_;
    QWidget* buttons_;
    QWidget* details_ = nullptr;
    std::optional<std::pair<std::size_t, std::size_t>> winner_; ///< Its case and curve.
    QAction* copy_;
    QTimer refreshTimer_;
};

} // namespace crescendo::ui
