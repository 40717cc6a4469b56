#include "ui/panels/comparison_view.h"

#include "core/analysis/across.h"
#include "core/analysis/table_formats.h"
#include "core/support/text.h"
#include "ui/common/commands.h"
#include "ui/common/theme.h"
#include "ui/common/wording.h"
#include "ui/forms/fields.h"
#include "ui/model/subject.h"
#include "ui/panels/answer_view.h"

#include <QApplication>
#include <QClipboard>
#include <QComboBox>
#include <QHeaderView>
#include <QLabel>
#include <QLineEdit>
#include <QScrollBar>
#include <QSortFilterProxyModel>
#include <QToolButton>
#include <QTreeView>
#include <QVBoxLayout>

namespace crescendo::ui {

ComparisonView::ComparisonView(Workbench& workbench, LiveFigure& figure, QWidget* parent)
    : QWidget(parent),
      workbench_(workbench),
      figure_(figure),
      answer_(new AnswerView(workbench)),
      model_(new ComparisonModel(this)),
      sorted_(new QSortFilterProxyModel(this)),
      table_(new QTreeView),
      case_(makeComboBox(tr("Data set"))),
      quantity_(makeComboBox(tr("Compare by"))),
      cost_(makeComboBox(tr("Rank by"))),
      baseline_(makeComboBox(tr("Baseline"))),
      target_(Field::create(*findParameter(compareParameters(), "target"), {})),
      caption_(makeNote()),
      key_(makeNote()),
      unfold_(new QToolButton),
      winnerButton_(new QToolButton),
      answerBar_(new QWidget),
      buttons_(new QWidget),
      copy_(makeCommand(this,
                        {"copy table", tr("&Copy Table"), "copy", QKeySequence::Copy,
                         tr("Copy the table for a spreadsheet")},
                        [this] { copyRows(); })) {
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins({});
    column->setSpacing(3);
    column->addWidget(table_, 1);
    column->addWidget(key_);
    key_->setObjectName("key");
    makeAnswerBar();
    makeButtons();
    details_ = makeDetails();
    column->addWidget(details_);
    setUpTable();
    // While runs go on, five times a second is as fast as numbers can be read.
    refreshTimer_.setSingleShot(true);
    connect(&refreshTimer_, &QTimer::timeout, this, &ComparisonView::refresh);
    connect(&workbench.runs, &RunController::resultsChanged, this, [this] {
        if (!refreshTimer_.isActive() || !workbench_.runs.isBusy()) {
            refreshTimer_.start(workbench_.runs.isBusy() && !workbench_.runs.isPaused() ? 200 : 0);
        }
    });
    connect(&workbench.document, &Document::changed, this, [this] { refreshTimer_.start(0); });
    connect(&workbench.focus, &Focus::highlightChanged, this, [this] {
        QColor tint = palette().color(QPalette::Highlight);
        tint.setAlpha(50);
        model_->setHighlight(workbench_.focus.highlight(), tint);
    });
}

void ComparisonView::makeAnswerBar() {
    winnerButton_->setObjectName("save winner");
    winnerButton_->setText(tr("Save the Best Model…"));
    winnerButton_->setToolTip(
        tr("Write the leading run's model in the units of your columns, and its settings as an experiment"));
    winnerButton_->setIcon(icon("save"));
    winnerButton_->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    connect(winnerButton_, &QToolButton::clicked, this, [this] {
        refresh();
        if (winner_) {
            emit winnerWanted(winner_->first, winner_->second);
        }
    });
    auto* row = new QHBoxLayout(answerBar_);
    row->setContentsMargins({});
    row->addWidget(answer_, 1);
    row->addWidget(winnerButton_);
    showOnlyFor(Subject::Runs, workbench_, winnerButton_);
}

void ComparisonView::makeButtons() {
    case_->setObjectName("data set");
    case_->setMinimumContentsLength(14);
    case_->hide();
    unfold_->setObjectName("details");
    unfold_->setText(tr("Details"));
    unfold_->setToolTip(tr("All columns of the table, what the numbers mean, and what to compare by"));
    unfold_->setIcon(icon("collapsed"));
    unfold_->setCheckable(true);
    unfold_->setAutoRaise(true);
    unfold_->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    auto* row = new QHBoxLayout(buttons_);
    row->setContentsMargins({});
    row->addWidget(case_);
    row->addWidget(unfold_);

    connect(case_, &QComboBox::activated, this, &ComparisonView::refresh);
    connect(unfold_, &QToolButton::toggled, this, [this](bool open) {
        unfold_->setIcon(icon(open ? "expanded" : "collapsed"));
        details_->setVisible(open);
        refresh();
    });
}

bool ComparisonView::showsDetails() const {
    return unfold_->isChecked();
}

/// For the signs in the columns that are in view. With the details, the caption has it.
void ComparisonView::showKey() {
    const ComparisonTable& table = model_->table();
    QStringList keys;
    for (const auto& [sign, meaning] : {std::pair("*", tr("* The time is stored from an earlier run.")),
                                        std::pair("†", tr("† The time includes Python."))}) {
        for (std::size_t column = 1; column < table.headings.size(); ++column) {
            const auto hasSign = [&, sign = sign](const auto& row) {
                return row[column].text.find(sign) != std::string::npos;
            };
            if (!table_->isColumnHidden(static_cast<int>(column)) &&
                std::ranges::any_of(table.rows, hasSign)) {
                keys << meaning;
            }
        }
    }
    keys.removeDuplicates();
    key_->setText(keys.join(' '));
    key_->setVisible(!keys.empty() && !showsDetails());
}

QWidget* ComparisonView::makeDetails() {
    const Parameter& quantity = *findParameter(compareParameters(), "quantity");
    for (const std::string& word : quantity.words) {
        quantity_->addItem(word == "auto" ? tr("automatic") : qt(infoOf(quantityNamed(word)).title),
                           qt(word));
    }
    quantity_->setObjectName("compare by");
    quantity_->setToolTip(plainToolTip(qt(quantity.help)));
    cost_->addItem(tr("Passes"), "passes");
    cost_->addItem(tr("Updates"), "iteration");
    cost_->setObjectName("rank by");
    cost_->setToolTip(plainToolTip(qt(findParameter(compareParameters(), "cost")->help)));
    baseline_->setObjectName("baseline");
    baseline_->setToolTip(tr("The run that verdicts refer to"));
    quantity_->setMinimumContentsLength(10);
    baseline_->setMinimumContentsLength(10);
    target_->setFixedWidth(5 * fontMetrics().height());

    auto* bar = new QHBoxLayout;
    for (const auto& [text, editor] :
         std::initializer_list<std::pair<QString, QWidget*>>{{tr("Compare by"), quantity_},
                                                             {tr("Rank by"), cost_},
                                                             {tr("Baseline"), baseline_},
                                                             {tr("Target"), target_}}) {
        auto* label = new QLabel(text);
        label->setBuddy(editor);
        bar->addWidget(label);
        bar->addWidget(editor);
        bar->addSpacing(8);
        if (editor == quantity_ || editor == cost_) {
            showOnlyFor(Subject::Runs, workbench_, label, editor);
        }
    }
    bar->addStretch();
    auto* details = new QWidget;
    auto* column = new QVBoxLayout(details);
    column->setContentsMargins(4, 0, 0, 0);
    column->addLayout(bar);
    column->addWidget(caption_);
    details->hide();

    connect(quantity_, &QComboBox::activated, this, [this](int index) {
        Experiment next = workbench_.experiment();
        next.compare.set("quantity",
                         index == 0 ? Value() : Value(quantity_->currentData().toString().toStdString()));
        next.compare.remove("target");
        if (!canBeGoodEnough(quantity_->currentData().toString().toStdString())) {
            next.compare.remove("goal");
        }
        workbench_.document.edit(tr("Change the comparison"), next);
    });
    connect(cost_, &QComboBox::activated, this, [this] {
        workbench_.document.set({"compare", -1, "cost"}, cost_->currentData().toString().toStdString());
    });
    connect(baseline_, &QComboBox::activated, this, [this](int index) {
        workbench_.document.set({"compare", -1, "baseline"},
                                index == 0 ? Value() : Value(baseline_->currentText().toStdString()));
    });
    const auto refuse = [this](const QString& reason) { caption_->setText(tr("⚠ Target: %1.").arg(reason)); };
    connect(target_, &Field::refused, this, refuse);
    connect(target_, &Field::edited, this, [this, refuse](const Value& value) {
        try {
            workbench_.document.set({"compare", -1, "target"}, value);
        } catch (const SettingError& error) {
            refuse(qt(error.reason()));
        }
    });
    return details;
}

void ComparisonView::setUpTable() {
    sorted_->setSourceModel(model_);

    table_->setObjectName("comparison");
    table_->setAccessibleName(tr("Comparison of the runs"));
    table_->setModel(sorted_);
    table_->setUniformRowHeights(true);
    table_->setAllColumnsShowFocus(true);
    table_->setAlternatingRowColors(true);
    table_->setIconSize({12, 12});
    table_->setIndentation(14);
    table_->setSelectionMode(QAbstractItemView::ExtendedSelection);
    table_->setMouseTracking(true);
    table_->header()->setSortIndicator(-1, Qt::AscendingOrder);
    table_->header()->setSortIndicatorClearable(true);
    table_->header()->setStretchLastSection(false);
    table_->header()->setResizeContentsPrecision(60);
    table_->header()->setSortIndicatorShown(true);
    table_->header()->setSectionsClickable(true);
    connect(table_->header(), &QHeaderView::sortIndicatorChanged, this, &ComparisonView::sortRows);
    sortRows();
    table_->viewport()->installEventFilter(this);
    const auto curveAt = [this](const QModelIndex& index) {
        return model_->curveAt(sorted_->mapToSource(index));
    };
    connect(table_, &QTreeView::entered, this,
            [this, curveAt](const QModelIndex& index) { workbench_.focus.setHighlight(curveAt(index)); });
    connect(table_, &QTreeView::clicked, this,
            [this, curveAt](const QModelIndex& index) { workbench_.focus.selectRun(curveAt(index).run); });
    connect(table_, &QTreeView::activated, this,
            [this, curveAt](const QModelIndex& index) { workbench_.focus.selectRun(curveAt(index).run); });
    connect(table_, &QTreeView::expanded, this,
            [this] { table_->header()->resizeSections(QHeaderView::ResizeToContents); });
}

void ComparisonView::refresh() {
    const Results& results = figure_.results();
    if (results.cases.empty()) {
        return;
    }
    const bool hasSeveral = results.cases.size() > 1;
    QStringList titles{tr("All data sets")};
    std::ranges::transform(results.cases, std::back_inserter(titles),
                           [](const CaseResults& one) { return qt(one.title); });
    setItems(case_, hasSeveral ? titles : titles.first(1));
    case_->setVisible(hasSeveral);
    // Until all is done, F* or the best value seen may still change.
    const bool isFinal = !workbench_.runs.isBusy() && workbench_.runs.isCurrent();
    winner_.reset();
    if (hasSeveral && case_->currentIndex() == 0) {
        showAllDataSets(results, isFinal);
    } else {
        showDataSet(results, hasSeveral ? static_cast<std::size_t>(case_->currentIndex() - 1) : 0, isFinal);
    }
    winnerButton_->setEnabled(winner_.has_value());
    table_->setRootIsDecorated(std::ranges::any_of(
        results.cases[0].curves, [](const Curve& curve) { return curve.spec.members > 1; }));
    caption_->setText(qt(model_->table().caption));
    fitColumns();
    showKey();
    emit contentsResized();
}

void ComparisonView::showAllDataSets(const Results& results, bool isFinal) {
    const Across across = compareAcross(results);
    Answer answer{.text = isFinal ? across.answer : ""};
    std::vector<std::string> warned;
    for (std::size_t c = 0; isFinal && c < results.cases.size(); ++c) {
        if (!cautionsOf(results.plan, results.cases[c], across.comparisons[c]).empty()) {
            warned.push_back(results.cases[c].title);
        }
    }
    if (!warned.empty()) {
        answer.cautions.push_back({"There are warnings on " + listedInWords(warned, 3) +
                                   "; choose a data set beside Details to see them."});
    }
    answer_->showAnswer(answer);
    const std::vector<Curve>& curves = results.cases[0].curves;
    model_->show(results.plan, {curves.begin(), curves.begin() + std::ssize(across.order)},
                 tabulateAcross(results, across), currentPaper());
    showChoices(results.cases[0], {});
    figure_.setTarget(std::nullopt); // Each data set has its own.
}

void ComparisonView::showDataSet(const Results& results, std::size_t caseIndex, bool isFinal) {
    const CaseResults& shown = results.cases.at(caseIndex);
    const Comparison comparison = compareRuns(results.plan, shown);
    Answer answer = isFinal ? answerOf(results.plan, shown, comparison) : Answer();
    if (isFinal && &results != &workbench_.results()) {
        answer.text += shown.logs ? " Hidden groups are left out." : " Hidden methods are left out.";
    }
    answer_->showAnswer(answer);
    ComparisonTable table = tabulate(shown, comparison);
    if (!showsDetails()) {
        table.clearRanges();
    }
    model_->show(results.plan, shown.curves, table, currentPaper());
    showChoices(shown, comparison);
    if (isFinal && !comparison.mayBeBest.empty()) {
        winner_ = {caseIndex, comparison.mayBeBest.front()};
    }
    // A target that follows the runs would wander while they go on.
    const bool steady = results.plan.question.target || !workbench_.runs.isBusy();
    figure_.setTarget(steady && !std::isnan(comparison.target) && !comparison.racesToGoodEnough() &&
                              !shown.logs
                          ? std::optional(std::pair(comparison.quantity, comparison.target))
                          : std::nullopt);
}

/// By the column that was clicked, and otherwise best first.
void ComparisonView::sortRows() {
    const int column = table_->header()->sortIndicatorSection();
    const bool byColumn = column >= 0 && column < model_->columnCount({});
    sorted_->setSortRole(byColumn ? ComparisonModel::sortRole : ComparisonModel::rankRole);
    sorted_->sort(byColumn ? column : 0,
                  byColumn ? table_->header()->sortIndicatorOrder() : Qt::AscendingOrder);
}

void ComparisonView::fitColumns() {
    const ComparisonTable& table = model_->table();
    sortRows();
    for (int column = 0; column < model_->columnCount({}); ++column) {
        const auto index = static_cast<std::size_t>(column);
        const bool isDetail = table.headings[index].isDetail ||
                              table.headings[index].column == ComparisonTable::Column::Step ||
                              table.isRoutine(index);
        table_->setColumnHidden(column, isDetail && !unfold_->isChecked());
        // Columns only widen while numbers change, so that they do not shake.
        const int before = table_->columnWidth(column);
        table_->resizeColumnToContents(column);
        const int needed = std::min(table_->columnWidth(column) + 8, 22 * fontMetrics().height());
        table_->setColumnWidth(column, workbench_.runs.isBusy() ? std::max(before, needed) : needed);
    }
}

int ComparisonView::fittingHeight() const {
    constexpr int mostRows = 12;
    const int rows = std::clamp(sorted_->rowCount(), 3, mostRows);
    const int rowHeight = sorted_->rowCount() > 0 ? table_->sizeHintForRow(0) : fontMetrics().height();
    const bool scrolls = table_->header()->length() > table_->viewport()->width();
    const int tableHeight = table_->header()->sizeHint().height() + rows * rowHeight +
                            2 * table_->frameWidth() + 2 +
                            (scrolls ? table_->horizontalScrollBar()->sizeHint().height() : 0);
    const int whole = layout()->hasHeightForWidth() ? layout()->totalHeightForWidth(width())
                                                    : layout()->totalSizeHint().height();
    return whole - table_->sizeHint().height() + tableHeight;
}

void ComparisonView::showChoices(const CaseResults& results, const Comparison& comparison) {
    const Options options(workbench_.experiment().compare, compareParameters(), {"compare"});
    QStringList labels{tr("the best run")};
    std::ranges::transform(results.curves, std::back_inserter(labels),
                           [](const Curve& curve) { return qt(curve.spec.label); });
    const QString named = qt(options.value("baseline").toPlainText());
    if (!named.isEmpty() && labels.indexOf(named, 1) < 0) {
        labels << named; // A whole sweep, or a run that is gone, which the caption says.
    }
    setItems(baseline_, labels);
    baseline_->setCurrentIndex(static_cast<int>(std::max<qsizetype>(0, labels.indexOf(named, 1))));
    quantity_->setCurrentIndex(quantity_->findData(qt(options.text("quantity"))));
    cost_->setCurrentIndex(cost_->findData(qt(options.text("cost"))));
    target_->showValue(options.value("target"));
    target_->findChild<QLineEdit*>()->setPlaceholderText(
        std::isnan(comparison.target) ? QString() : qt(formatRounded(comparison.target)));
}

void ComparisonView::copyRows() const {
    ComparisonTable table = model_->table();
    table.order.clear();
    const bool onlySelected = table_->selectionModel()->selectedRows().size() > 1;
    const auto add = [&](const QModelIndex& index) {
        if (!onlySelected || table_->selectionModel()->isSelected(index)) {
            table.order.push_back(model_->rowOf(sorted_->mapToSource(index)));
        }
    };
    for (int row = 0; row < sorted_->rowCount(); ++row) {
        const QModelIndex group = sorted_->index(row, 0);
        if (sorted_->rowCount(group) == 0 || (onlySelected && !table_->isExpanded(group))) {
            add(group);
        }
        for (int member = 0; member < sorted_->rowCount(group); ++member) {
            add(sorted_->index(member, 0, group));
        }
    }
    QApplication::clipboard()->setText(qt(toCsv(table, '\t')));
}

QSize ComparisonView::sizeHint() const {
    return {600, 13 * fontMetrics().height()};
}

bool ComparisonView::eventFilter(QObject* watched, QEvent* event) {
    if (event->type() == QEvent::Leave) {
        workbench_.focus.setHighlight({});
    } else if (event->type() == QEvent::PaletteChange) {
        refreshTimer_.start(0);
    }
    return QWidget::eventFilter(watched, event);
}

} // namespace crescendo::ui
