#pragma once

#include "core/analysis/comparison_table.h"
#include "ui/figure/styles.h"

#include <QAbstractItemModel>

namespace crescendo::ui {

/// The comparison table as a tree: the members of a sweep lie under a row that shows the best of them.
class ComparisonModel : public QAbstractItemModel {
    Q_OBJECT

public:
    static constexpr int sortRole = Qt::UserRole;
    static constexpr int rankRole = Qt::UserRole + 1;

    using QAbstractItemModel::QAbstractItemModel;

    /// The table has a row for each of the `curves`.
    void show(const Plan& plan, const std::vector<Curve>& curves, ComparisonTable table, Paper paper);
    void setHighlight(const CurveId& curve, const QColor& background);

    const ComparisonTable& table() const { return table_; }
    CurveId curveAt(const QModelIndex& index) const;

    /// The row of the table that an index shows.
    std::size_t rowOf(const QModelIndex& index) const;

    QModelIndex index(int row, int column, const QModelIndex& parent) const override;
    QModelIndex parent(const QModelIndex& child) const override;
    int rowCount(const QModelIndex& parent) const override;
    int columnCount(const QModelIndex& parent) const override;
    QVariant data(const QModelIndex& index, int role) const override;
    QVariant headerData(int section, Qt::Orientation orientation, int role) const override;

private:
    struct Group {
        int run = 0;
        std::size_t first = 0;
        std::size_t count = 0;
        std::size_t best = 0;
    };

    bool isSweep(const QModelIndex& index) const;
    void announceChange(const QList<int>& roles);

    ComparisonTable table_;
    std::vector<Group> groups_; ///< One for each run.
    std::vector<QColor> colors_;
    std::vector<int> ranks_;
    std::vector<Settings> runs_;
    CurveId highlight_;
    QColor highlightColor_;
};

} // namespace crescendo::ui
