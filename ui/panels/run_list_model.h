#pragma once

#include "ui/model/workbench.h"

#include <QAbstractListModel>

namespace crescendo::ui {

/// The [[run]] tables, with their colours. Unticking one hides it, and editing one renames it.
class RunListModel : public QAbstractListModel {
    Q_OBJECT

public:
    explicit RunListModel(Workbench& workbench, QObject* parent = nullptr);

    int rowCount(const QModelIndex& parent) const override;
    QVariant data(const QModelIndex& index, int role) const override;
    bool setData(const QModelIndex& index, const QVariant& value, int role) override;
    Qt::ItemFlags flags(const QModelIndex& index) const override;

private:
    struct Row {
        QString label;
        QString name; ///< What renaming starts from.
        QColor color;
        QString help;
        QString trouble;
        bool hidden = false;
        bool operator==(const Row&) const = default;
    };

    void refresh();

    Workbench& workbench_;
    std::vector<Row> rows_;
};

} // namespace crescendo::ui
