#pragma once

#include "ui/model/comparison_model.h"
#include "ui/model/live_figure.h"

#include <QWidget>

class QComboBox;
class QSortFilterProxyModel;
class QTreeView;

namespace crescendo::ui {

class AnswerView;
class ElidedLabel;
class Field;

/// The answer over the sortable table of runs, with the choice of what to compare by, the baseline and the
/// target.
class ComparisonView : public QWidget {
    Q_OBJECT

public:
    ComparisonView(Workbench& workbench, LiveFigure& figure, QWidget* parent = nullptr);

    /// Copies the selected rows if there are several, and otherwise all, for a spreadsheet.
    QAction* copyCommand() const { return copy_; }

    QSize sizeHint() const override;

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    QLayout* makeBar();
    void setUpTable();
    void refresh();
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
    QComboBox* baseline_;
    Field* target_;
    ElidedLabel* caption_;
    QAction* copy_;
    QTimer refreshTimer_;
};

} // namespace crescendo::ui
