#pragma once

#include "ui/model/workbench.h"

#include <QAbstractListModel>
#include <QStyledItemDelegate>

namespace crescendo::ui {

/// The [[run]] tables, under headings for those that grow and those that do not. Unticking one hides it, and
/// editing one renames it.
class RunListModel : public QAbstractListModel {
    Q_OBJECT

public:
    /// A QList<double>: the sizes over the budget, in proportion to the largest. That lies on a log scale,
    /// from 0 for one row to 1 for all rows.
    static constexpr int sizesRole = Qt::UserRole;
    /// Such as "tuning 40%"; empty once it runs.
    static constexpr int progressRole = Qt::UserRole + 1;
    static constexpr int colorRole = Qt::UserRole + 2;

    explicit RunListModel(Workbench& workbench, QObject* parent = nullptr);

    /// −1 for a heading.
    int runAt(const QModelIndex& index) const;
    QModelIndex indexOfRun(int run) const;

    int rowCount(const QModelIndex& parent) const override;
    QVariant data(const QModelIndex& index, int role) const override;
    bool setData(const QModelIndex& index, const QVariant& value, int role) override;
    Qt::ItemFlags flags(const QModelIndex& index) const override;

private:
    enum class Group : std::uint8_t { Growing, Fixed, Own };

    struct Row {
        int run = -1;
        Group group = Group::Fixed;
        QString label;
        QString name; ///< What renaming starts from.
        QColor color;
        QString help;
        bool hidden = false;
        QString trouble;
        QString progress;
        QList<double> sizes;

        bool operator==(const Row&) const = default;
    };

    void followPlan();
    void followResults();
    void show(std::vector<Row> rows);

    Workbench& workbench_;
    std::vector<Row> rows_;
};

/// Ends each row with a small picture of its sizes, or with how far its tuning has come.
class RunListDelegate : public QStyledItemDelegate {
    Q_OBJECT

public:
    using QStyledItemDelegate::QStyledItemDelegate;
    void paint(QPainter* painter, const QStyleOptionViewItem& option,
               const QModelIndex& index) const override;
    QSize sizeHint(const QStyleOptionViewItem& option, const QModelIndex& index) const override;
};

} // namespace crescendo::ui
