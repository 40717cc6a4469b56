#include "ui/panels/run_list_model.h"

#include "core/analysis/comparison_table.h"
#include "core/support/text.h"
#include "ui/common/theme.h"
#include "ui/common/wording.h"

namespace crescendo::ui {

RunListModel::RunListModel(Workbench& workbench, QObject* parent)
    : QAbstractListModel(parent), workbench_(workbench) {
    connect(&workbench.document, &Document::changed, this, &RunListModel::refresh);
    connect(&workbench.runs, &RunController::resultsChanged, this, &RunListModel::refresh);
    refresh();
}

void RunListModel::refresh() {
    const Plan& plan = workbench_.plan();
    std::vector<Row> rows;
    for (const CurveSpec& curve : plan.curves) {
        if (curve.member == 0) {
            const std::string& name = plan.runs[curve.run].name;
            CurveSpec middle = curve;
            middle.members = 1;
            rows.push_back(
                {.label =
                     qt(curve.members == 1 ? curve.label : name + " (" + counted(curve.members, "run") + ")"),
                 .name = qt(name),
                 .color = strokeOf(plan, middle, currentPaper()).color,
                 .help = methodHelp(plan.experiment.runs[curve.run]),
                 .hidden = plan.runs[curve.run].hidden});
        }
    }
    for (const CaseResults& one : workbench_.results().cases) {
        for (const Curve& curve : one.curves) {
            if (curve.result && curve.spec.run < rows.size() &&
                (curve.result->failure || !curve.result->warnings.empty())) {
                rows[curve.spec.run].trouble =
                    qt(curve.result->failure ? messageOf(curve.result->failure) : curve.result->warnings[0]);
            }
        }
    }
    if (rows.size() != rows_.size()) {
        beginResetModel();
        rows_ = std::move(rows);
        endResetModel();
    } else if (rows != rows_) {
        rows_ = std::move(rows);
        emit dataChanged(index(0), index(rowCount({}) - 1));
    }
}

int RunListModel::rowCount(const QModelIndex& parent) const {
    return parent.isValid() ? 0 : static_cast<int>(rows_.size());
}

QVariant RunListModel::data(const QModelIndex& index, int role) const {
    if (!index.isValid()) {
        return {};
    }
    const Row& row = rows_.at(static_cast<std::size_t>(index.row()));
    switch (role) {
    case Qt::DisplayRole:
        return row.label + (row.trouble.isEmpty() ? QString() : QStringLiteral(u"  ⚠"));
    case Qt::EditRole:
        return row.name;
    case Qt::DecorationRole:
        return row.color.isValid() ? swatch(row.color) : QVariant();
    case Qt::CheckStateRole:
        return row.hidden ? Qt::Unchecked : Qt::Checked;
    case Qt::ToolTipRole:
        return row.trouble.isEmpty() ? row.help : plainToolTip(inWindowWords(row.trouble));
    default:
        return {};
    }
}

bool RunListModel::setData(const QModelIndex& index, const QVariant& value, int role) {
    if (!index.isValid() || (role != Qt::CheckStateRole && role != Qt::EditRole)) {
        return false;
    }
    if (role == Qt::CheckStateRole) {
        workbench_.document.set({"run", index.row(), "hidden"},
                                value.toInt() == Qt::Checked ? Value() : Value(true));
    } else if (value != data(index, Qt::EditRole)) {
        const std::string label = value.toString().toStdString();
        workbench_.document.set({"run", index.row(), "label"}, label.empty() ? Value() : Value(label));
    }
    return true;
}

Qt::ItemFlags RunListModel::flags(const QModelIndex& index) const {
    return QAbstractListModel::flags(index) |
           (index.isValid() ? Qt::ItemIsUserCheckable | Qt::ItemIsEditable : Qt::NoItemFlags);
}

} // namespace crescendo::ui
