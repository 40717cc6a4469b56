#include "ui/panels/run_list_model.h"

#include "core/analysis/series.h"
#include "core/analysis/sizes.h"
#include "core/experiment/growth.h"
#include "core/methods/catalogue.h"
#include "core/support/text.h"
#include "ui/common/theme.h"
#include "ui/common/wording.h"

#include <QApplication>
#include <QPainter>

namespace crescendo::ui {
namespace {

QList<double> sizesOf(const Curve& curve, const CaseResults& results, const Budget& budget) {
    constexpr int bars = 12;
    if (!curve.result || results.logs) {
        return {};
    }
    const RunResult& run = curve.result->repeats[0];
    Series sizes = seriesOf(run, {}, Quantity::Passes, scheduledSizeOf(curve, run));
    if (sizes.x.empty()) {
        return {};
    }
    sizes.ended = false;
    const double end = budget.passes > 0 ? budget.passes : sizes.x.back();
    const Axis scale{.logarithmic = true, .low = 1, .high = std::max(real(results.definition.rows), 2.0)};
    QList<double> heights;
    for (int bar = 0; bar < bars && (bar + 0.5) / bars * end <= sizes.x.back(); ++bar) {
        heights << sizes.at(std::max((bar + 0.5) / bars * end, sizes.x.front()));
    }
    const double largest = std::ranges::max(sizes.y);
    for (double& height : heights) {
        height *= scale.toUnit(largest) / largest;
    }
    return heights;
}

QString progressOf(const CurveResult& result) {
    if (result.state == RunState::Tuning) {
        return QObject::tr("tuning %1%").arg(std::lround(100 * result.tunedShare));
    }
    return result.state == RunState::Waiting ? QObject::tr("waiting") : QString();
}

} // namespace

RunListModel::RunListModel(Workbench& workbench, QObject* parent)
    : QAbstractListModel(parent), workbench_(workbench) {
    connect(&workbench.document, &Document::changed, this, &RunListModel::followPlan);
    connect(&workbench.runs, &RunController::resultsChanged, this, &RunListModel::followResults);
    followPlan();
}

void RunListModel::followPlan() {
    const Plan& plan = workbench_.plan();
    std::vector<Row> rows;
    for (const CurveSpec& curve : plan.curves) {
        if (curve.member == 0) {
            const std::string& name = plan.runs[curve.run].name;
            rows.push_back(
                {.run = static_cast<int>(curve.run),
                 .label =
                     qt(curve.members == 1 ? curve.label : name + " (" + counted(curve.members, "run") + ")"),
                 .name = qt(name),
                 .help = methodHelp(plan.experiment.runs[curve.run]),
                 .hidden = plan.runs[curve.run].hidden});
        }
        if (const Settings& settings = curve.usualCandidate().settings;
            originOf(settings) != Method::Origin::BuiltIn) {
            rows.back().group = Group::Own;
        } else if (rows.back().group == Group::Fixed && isGrowing(settings)) {
            rows.back().group = Group::Growing;
        }
    }
    for (const auto& [group, heading] :
         {std::pair(Group::Growing, tr("Growing")), std::pair(Group::Fixed, tr("Fixed")),
          std::pair(Group::Own, tr("Your own"))}) {
        if (std::ranges::count(rows, group, &Row::group) > 0 && !plan.experiment.isOfLogs()) {
            rows.push_back({.group = group, .label = heading});
        }
    }
    std::ranges::sort(rows, {}, [](const Row& row) { return std::pair(row.group, row.run); });
    show(std::move(rows));
    followResults();
}

void RunListModel::followResults() {
    const Plan& plan = workbench_.plan();
    std::vector<Row> rows = rows_;
    for (Row& row : rows) {
        std::tie(row.trouble, row.progress, row.sizes) = std::tuple(QString(), QString(), QList<double>());
        if (row.run >= 0 && row.run < std::ssize(plan.runs)) {
            row.color = strokeOf(plan, {.run = static_cast<std::size_t>(row.run)}, currentPaper()).color;
        }
    }
    for (const CaseResults& one : workbench_.results().cases) {
        for (const Curve& curve : one.curves) {
            const auto row = std::ranges::find(rows, static_cast<int>(curve.spec.run), &Row::run);
            if (row == rows.end() || !curve.result || !workbench_.runs.isCurrent()) {
                continue;
            }
            if (curve.result->failure) {
                row->trouble = qt(messageOf(curve.result->failure)).section('\n', 0, 0);
            } else if (!curve.result->warnings.empty()) {
                row->trouble = qt(curve.result->warnings[0]);
            }
            if (row->progress.isEmpty()) {
                row->progress = progressOf(*curve.result);
            }
            if (row->sizes.empty()) {
                row->sizes = sizesOf(curve, one, plan.budget);
            }
        }
    }
    show(std::move(rows));
}

void RunListModel::show(std::vector<Row> rows) {
    if (!std::ranges::equal(rows, rows_, {}, &Row::run, &Row::run)) {
        beginResetModel();
        rows_ = std::move(rows);
        endResetModel();
    } else if (rows != rows_) {
        rows_ = std::move(rows);
        emit dataChanged(index(0), index(rowCount({}) - 1));
    }
}

int RunListModel::runAt(const QModelIndex& index) const {
    return index.isValid() ? rows_.at(static_cast<std::size_t>(index.row())).run : -1;
}

QModelIndex RunListModel::indexOfRun(int run) const {
    const auto row = std::ranges::find(rows_, run, &Row::run);
    return run >= 0 ? index(static_cast<int>(row - rows_.begin())) : QModelIndex();
}

int RunListModel::rowCount(const QModelIndex& parent) const {
    return parent.isValid() ? 0 : static_cast<int>(rows_.size());
}

QVariant RunListModel::data(const QModelIndex& index, int role) const {
    if (!index.isValid()) {
        return {};
    }
    const Row& row = rows_.at(static_cast<std::size_t>(index.row()));
    if (row.run < 0 && role == Qt::ForegroundRole) {
        return QApplication::palette().color(QPalette::PlaceholderText);
    }
    if (row.run < 0 && role != Qt::DisplayRole) {
        return {};
    }
    switch (role) {
    case Qt::DisplayRole:
        return row.trouble.isEmpty() ? row.label : QStringLiteral(u"⚠ ") + row.label;
    case Qt::EditRole:
        return row.name;
    case Qt::DecorationRole:
        return swatch(row.color);
    case Qt::CheckStateRole:
        return row.hidden ? Qt::Unchecked : Qt::Checked;
    case Qt::ToolTipRole:
        return row.trouble.isEmpty() ? row.help : plainToolTip(inWindowWords(row.trouble));
    case sizesRole:
        return QVariant::fromValue(row.sizes);
    case progressRole:
        return row.progress;
    case colorRole:
        return row.color;
    default:
        return {};
    }
}

bool RunListModel::setData(const QModelIndex& index, const QVariant& value, int role) {
    const int run = runAt(index);
    if (run < 0 || (role != Qt::CheckStateRole && role != Qt::EditRole)) {
        return false;
    }
    if (role == Qt::CheckStateRole) {
        workbench_.document.set({"run", run, "hidden"}, value.toInt() == Qt::Checked ? Value() : Value(true));
    } else if (value != data(index, Qt::EditRole)) {
        const std::string label = value.toString().toStdString();
        workbench_.document.set({"run", run, "label"}, label.empty() ? Value() : Value(label));
    }
    return true;
}

Qt::ItemFlags RunListModel::flags(const QModelIndex& index) const {
    if (runAt(index) < 0) {
        return Qt::NoItemFlags;
    }
    return QAbstractListModel::flags(index) | Qt::ItemIsUserCheckable | Qt::ItemIsEditable;
}

/// Headings and runs are as high as each other, and as wide as the list.
QSize RunListDelegate::sizeHint(const QStyleOptionViewItem& option, const QModelIndex& /*index*/) const {
    return {1, option.fontMetrics.height() + 4};
}

void RunListDelegate::paint(QPainter* painter, const QStyleOptionViewItem& option,
                            const QModelIndex& index) const {
    constexpr int barWidth = 4;
    const QString progress = index.data(RunListModel::progressRole).toString();
    QStyleOptionViewItem label = option;
    label.rect.setRight(option.rect.right() - option.fontMetrics.horizontalAdvance(tr("tuning 00%")) - 6);
    QStyledItemDelegate::paint(painter, label, index);

    const QRect room(label.rect.topRight() + QPoint(6, 2), option.rect.bottomRight() - QPoint(0, 2));
    if (!progress.isEmpty()) {
        painter->setPen(option.palette.color(QPalette::PlaceholderText));
        painter->drawText(room.adjusted(0, -2, 0, 2), Qt::AlignVCenter, progress);
        return;
    }
    int left = room.left();
    for (const double share : index.data(RunListModel::sizesRole).value<QList<double>>()) {
        const int height = 1 + static_cast<int>(std::lround(share * (room.height() - 1)));
        painter->fillRect(left, room.bottom() + 1 - height, barWidth - 1, height,
                          index.data(RunListModel::colorRole).value<QColor>());
        left += barWidth;
    }
}

} // namespace crescendo::ui
