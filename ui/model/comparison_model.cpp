#include "ui/model/comparison_model.h"

#include "ui/common/theme.h"
#include "ui/common/wording.h"

namespace crescendo::ui {

// The internal id of an index is 0 at the top level, and otherwise its parent's row plus 1.

void ComparisonModel::show(const Plan& plan, const std::vector<Curve>& curves, ComparisonTable table,
                           Paper paper) {
    std::vector<Group> groups;
    std::vector<QColor> colors;
    for (const Curve& curve : curves) {
        if (curve.spec.member == 0) {
            groups.push_back(
                {static_cast<int>(curve.spec.run), colors.size(), curve.spec.members, colors.size()});
        }
        colors.push_back(strokeOf(plan, curve.spec, paper).color);
    }
    std::vector<int> ranks(curves.size());
    for (std::size_t place = table.order.size(); place-- > 0;) {
        const std::size_t row = table.order[place];
        std::ranges::find(groups, row - curves[row].spec.member, &Group::first)->best = row;
        ranks[row] = static_cast<int>(place);
    }
    const bool sameShape = table.headings.size() == table_.headings.size() &&
                           std::ranges::equal(groups, groups_, {}, &Group::count, &Group::count);
    if (!sameShape) {
        beginResetModel();
    }
    table_ = std::move(table);
    groups_ = std::move(groups);
    colors_ = std::move(colors);
    ranks_ = std::move(ranks);
    runs_.clear();
    std::ranges::transform(curves, std::back_inserter(runs_),
                           [](const Curve& curve) { return curve.member().settings; });
    if (sameShape) {
        emit headerDataChanged(Qt::Horizontal, 0, columnCount({}) - 1);
        announceChange({});
    } else {
        endResetModel();
    }
}

void ComparisonModel::setHighlight(const CurveId& curve, const QColor& background) {
    highlight_ = curve;
    highlightColor_ = background;
    announceChange({Qt::BackgroundRole});
}

void ComparisonModel::announceChange(const QList<int>& roles) {
    for (int row = -1; row < rowCount({}); ++row) {
        const QModelIndex parent = index(row, 0, {});
        if (rowCount(parent) > 0) {
            emit dataChanged(index(0, 0, parent), index(rowCount(parent) - 1, columnCount({}) - 1, parent),
                             roles);
        }
    }
}

bool ComparisonModel::isSweep(const QModelIndex& index) const {
    return index.internalId() == 0 && groups_.at(static_cast<std::size_t>(index.row())).count > 1;
}

std::size_t ComparisonModel::rowOf(const QModelIndex& index) const {
    const auto row = static_cast<std::size_t>(index.row());
    return index.internalId() == 0 ? groups_.at(row).best : groups_.at(index.internalId() - 1).first + row;
}

CurveId ComparisonModel::curveAt(const QModelIndex& index) const {
    if (!index.isValid()) {
        return {};
    }
    if (index.internalId() == 0) {
        return {groups_.at(static_cast<std::size_t>(index.row())).run};
    }
    return {groups_.at(index.internalId() - 1).run, index.row()};
}

QModelIndex ComparisonModel::index(int row, int column, const QModelIndex& parent) const {
    return hasIndex(row, column, parent) ? createIndex(row, column, static_cast<quintptr>(parent.row()) + 1)
                                         : QModelIndex();
}

QModelIndex ComparisonModel::parent(const QModelIndex& child) const {
    return child.internalId() == 0 ? QModelIndex()
                                   : createIndex(static_cast<int>(child.internalId() - 1), 0, quintptr{0});
}

int ComparisonModel::rowCount(const QModelIndex& parent) const {
    if (!parent.isValid()) {
        return static_cast<int>(groups_.size());
    }
    return parent.column() == 0 && isSweep(parent)
               ? static_cast<int>(groups_[static_cast<std::size_t>(parent.row())].count)
               : 0;
}

int ComparisonModel::columnCount(const QModelIndex& /*parent*/) const {
    return static_cast<int>(table_.headings.size());
}

QVariant ComparisonModel::data(const QModelIndex& index, int role) const {
    if (!index.isValid()) {
        return {};
    }
    const auto column = static_cast<std::size_t>(index.column());
    const ComparisonTable::Cell& cell = table_.rows[rowOf(index)][column];
    const bool numeric = table_.headings[column].numeric;
    switch (role) {
    case Qt::DisplayRole:
        return column == 0 && isSweep(index)
                   ? tr("%1 (best of %2)").arg(qt(cell.text), QString::number(rowCount(index)))
                   : qt(cell.withRange());
    case sortRole:
        return numeric ? QVariant(std::isnan(cell.value) ? infinity : cell.value) : QVariant(qt(cell.text));
    case rankRole:
        return ranks_[rowOf(index)];
    case Qt::DecorationRole:
        return column == 0 ? swatch(colors_[rowOf(index)]) : QVariant();
    case Qt::ToolTipRole:
        if (column == 0) {
            return methodHelp(runs_[rowOf(index)]);
        }
        return cell.note.empty() ? QVariant() : plainToolTip(qt(cell.note));
    case Qt::BackgroundRole:
        return highlight_.includes(curveAt(index)) || curveAt(index).includes(highlight_) ? highlightColor_
                                                                                          : QVariant();
    case Qt::ForegroundRole:
        return cell.isFault ? errorColor() : QVariant();
    default:
        return {};
    }
}

QVariant ComparisonModel::headerData(int section, Qt::Orientation orientation, int role) const {
    if (orientation != Qt::Horizontal || section < 0 || section >= columnCount({})) {
        return {};
    }
    const ComparisonTable::Heading& heading = table_.headings[static_cast<std::size_t>(section)];
    return role == Qt::DisplayRole ? qt(heading.title)
                                   : (role == Qt::ToolTipRole ? plainToolTip(qt(heading.help)) : QVariant());
}

} // namespace crescendo::ui
