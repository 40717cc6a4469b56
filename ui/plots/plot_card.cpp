#include "ui/plots/plot_card.h"

#include "core/experiment/figure_settings.h"
#include "core/experiment/log_settings.h"
#include "core/experiment/probes.h"
#include "ui/common/theme.h"
#include "ui/forms/settings_form.h"
#include "ui/plots/plot_choices.h"
#include "ui/plots/plot_view.h"

namespace crescendo::ui {
namespace {

constexpr int isKindRole = Qt::UserRole + 1;

QToolButton* makeSwitch(const QString& text, const QString& help) {
    auto* button = new QToolButton;
    button->setText(text);
    button->setObjectName(text);
    button->setToolTip(help);
    button->setAccessibleName(help);
    button->setCheckable(true);
    button->setAutoRaise(true);
    return button;
}

} // namespace

PlotCard::PlotCard(Workbench& workbench, LiveFigure& figure, int plot, QWidget* parent)
    : QFrame(parent),
      workbench_(workbench),
      figure_(figure),
      plot_(plot),
      shown_(makeComboBox(tr("What the plot shows"))),
      against_(new QLabel(tr("by"))),
      horizontal_(makeComboBox(tr("Horizontal axis"))),
      run_(makeComboBox(tr("The run that is varied"))),
      logY_(makeSwitch(tr("log y"), tr("Logarithmic vertical axis"))),
      logX_(makeSwitch(tr("log x"), tr("Logarithmic horizontal axis"))),
      noise_(makeSwitch(tr("noise"),
                        tr("Also draw the noise scale, a rough guide to the largest useful batch"))),
      average_(makeSwitch(tr("average"),
                          tr("Draw a metric with very many values as the means of neighbouring ones"))),
      draw_(makeSwitch(tr("draw"), tr("Draw the selected method's schedule on this plot"))),
      remove_(makeSwitch(tr("remove plot"), tr("Remove this plot"))),
      grid_(new QGridLayout) {
    setFrameShape(QFrame::StyledPanel);
    setBackgroundRole(QPalette::Base);
    setAutoFillBackground(true);
    shown_->setObjectName("shown");
    horizontal_->setObjectName("horizontal");
    draw_->setText(tr("Draw"));
    draw_->setAutoRaise(false);
    remove_->setCheckable(false);
    remove_->setIcon(icon("close"));
    remove_->setIconSize({14, 14});
    shown_->setMaximumWidth(13 * fontMetrics().height());
    horizontal_->setMaximumWidth(8 * fontMetrics().height());
    run_->setMaximumWidth(12 * fontMetrics().height());
    auto* header = new QHBoxLayout;
    header->setContentsMargins(6, 4, 2, 0);
    header->setSpacing(4);
    header->addWidget(shown_, 30);
    header->addWidget(against_);
    header->addWidget(horizontal_, 20);
    header->addWidget(run_, 30);
    header->addWidget(logY_);
    header->addWidget(logX_);
    header->addWidget(noise_);
    header->addWidget(average_);
    header->addWidget(draw_);
    header->addStretch(1);
    header->addWidget(remove_);
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins({});
    column->setSpacing(0);
    column->addLayout(header);
    column->addLayout(grid_, 1);

    const auto keyOf = [](const QComboBox* box) { return box->currentData().toString().toStdString(); };
    connect(shown_, &QComboBox::activated, this, [this, keyOf] {
        const std::string key = keyOf(shown_);
        const bool isKind = shown_->currentData(isKindRole).toBool();
        change({{isKind ? "kind" : "y", key}}, {"kind", "y", "y_scale", "y_range", "x_range", "y_title"});
    });
    connect(horizontal_, &QComboBox::activated, this,
            [this, keyOf] { change({{"x", keyOf(horizontal_)}}, {"x_range", "x_title"}); });
    connect(run_, &QComboBox::textActivated, this,
            [this](const QString& label) { change({{"run", label.toStdString()}}, {}); });
    connect(logY_, &QToolButton::clicked, this,
            [this](bool on) { change({{"y_scale", on ? "log" : "linear"}}, {"y_range"}); });
    connect(logX_, &QToolButton::clicked, this,
            [this](bool on) { change({{"x_scale", on ? "log" : "linear"}}, {"x_range"}); });
    connect(noise_, &QToolButton::clicked, this,
            [this](bool on) { change({{"noise_scale", on}}, {"y_range"}); });
    connect(average_, &QToolButton::clicked, this,
            [this](bool on) { change({{"average", on}}, {"y_range"}); });
    connect(draw_, &QToolButton::toggled, this, [this](bool on) {
        for (PlotView* view : views_) {
            view->setDrawing(on);
        }
    });
    connect(remove_, &QToolButton::clicked, this, [this] {
        Experiment next = workbench_.experiment();
        next.plots = next.effectivePlots();
        next.plots.erase(next.plots.begin() + plot_);
        workbench_.document.edit(tr("Remove a plot"), next);
    });
    connect(&workbench.document, &Document::changed, this, &PlotCard::showSettings);
    connect(&workbench.runs, &RunController::stateChanged, this, [this] {
        if (workbench_.firstCase().logs || !loggedChoices_.empty()) {
            showSettings();
        }
        for (const std::string& name : workbench_.results().reportedNames()) {
            offer(name);
        }
    });
    fillChoices();
    showSettings();
}

/// The lists stay as they are unless the logs have changed them, so that an open one stays open.
void PlotCard::followLogs() {
    const std::optional<LogSummary>& logs = workbench_.firstCase().logs;
    std::vector<std::string> choices = logs ? logs->metrics : std::vector<std::string>();
    for (const Quantity axis : logs ? logs->axes : std::vector<Quantity>()) {
        choices.push_back(infoOf(axis).key);
    }
    if (std::exchange(loggedChoices_, choices) == choices) {
        return;
    }
    shown_->clear();
    horizontal_->clear();
    if (!logs) {
        fillChoices();
        return;
    }
    for (const std::string& metric : logs->metrics) {
        shown_->addItem(qt(metric), qt(metric));
    }
    for (const Quantity axis : logs->axes) {
        horizontal_->addItem(logAxisOf(axis).title, qt(infoOf(axis).key));
    }
}

void PlotCard::fillChoices() {
    using enum Quantity;
    const auto add = [](QComboBox* box, std::initializer_list<Quantity> group) {
        for (const Quantity quantity : group) {
            box->addItem(qt(infoOf(quantity).title), qt(infoOf(quantity).key));
            box->setItemData(box->count() - 1, plainToolTip(qt(infoOf(quantity).help)), Qt::ToolTipRole);
        }
    };
    add(shown_, {Gap, Objective, TestLoss, TestError, TestF1, TestGap, BestGap, BestObjective, Distance,
                 GradientNorm, Variance, Bias, NoiseScale});
    shown_->insertSeparator(shown_->count());
    add(shown_, {Batch, Sample, New, Resampled, Stored, Distinct, TableBytes, Step, Stages, Iteration,
                 Gradients, Passes, Seconds});
    shown_->insertSeparator(shown_->count());
    for (const PlotKind& kind : std::span(plotKinds()).subspan(1)) {
        shown_->addItem(qt(kind.title), qt(kind.name));
        shown_->setItemData(shown_->count() - 1, true, isKindRole);
    }
    shown_->view()->setMinimumWidth(shown_->view()->sizeHintForColumn(0) + 30);
    add(horizontal_, {Passes, Iteration, Gradients, Computed, Seconds});
}

/// A name that the list lacks is one under which a script reports.
void PlotCard::offer(const std::string& name) {
    if (shown_->findData(qt(name)) < 0) {
        shown_->insertItem(0, qt(name), qt(name));
    }
}

void PlotCard::change(const Settings& changes, const std::vector<std::string>& removed) {
    Experiment next = workbench_.experiment();
    for (const std::string& key : removed) {
        next.setAt({"plot", plot_, key}, {});
    }
    for (const auto& [key, value] : changes.entries()) {
        next.setAt({"plot", plot_, key}, value);
    }
    workbench_.document.edit(tr("Change a plot"), next);
}

void PlotCard::showSettings() {
    const std::vector<PlotSpec>& plots = workbench_.plan().plots;
    setEnabled(plot_ < std::ssize(plots));
    if (plot_ >= std::ssize(plots)) {
        return;
    }
    const auto& [kind, options] = plots[static_cast<std::size_t>(plot_)];
    const bool curves = kind == plotKinds().data();
    followLogs();
    const CaseResults& results = workbench_.firstCase();
    const std::string shown = curves ? verticalOf(options, results) : kind->name;
    offer(shown);
    shown_->setCurrentIndex(shown_->findData(qt(shown)));
    horizontal_->setCurrentIndex(horizontal_->findData(qt(infoOf(horizontalOf(options, results)).key)));
    logY_->setChecked(isLogarithmic(options, results));
    logX_->setChecked(options.is("x_scale", "log"));
    const bool hasWork = kind->reads("x");
    against_->setVisible(hasWork);
    horizontal_->setVisible(hasWork);
    logY_->setVisible(curves);
    logX_->setVisible(curves);
    const bool showsOwnBatches = curves && options.is("y", "batch") && !results.logs;
    const bool showsBatches = showsOwnBatches && options.is("x", "passes");
    noise_->setVisible(showsOwnBatches);
    noise_->setChecked(options.flag("noise_scale"));
    average_->setChecked(options.flag("average"));
    draw_->setVisible(showsBatches);
    draw_->setChecked(draw_->isChecked() && showsBatches);
    remove_->setEnabled(plots.size() > 1);
    run_->clear();
    const auto canBeVaried = kind->extra == PlotKind::Extra::BatchSweep ? canProbeBatch : canProbeGrowth;
    for (const CurveSpec& curve : workbench_.plan().curves) {
        if (kind->reads("run") && canBeVaried(curve)) {
            run_->addItem(qt(curve.label));
        }
    }
    run_->setCurrentText(qt(options.value("run").toPlainText()));
    for (const BatchSweep& sweep : workbench_.plan().batchSweeps) {
        if (sweep.plot == plot_) {
            run_->setCurrentText(qt(workbench_.plan().curves[sweep.curve].label));
        }
    }
    run_->setVisible(run_->count() > 1);
}

void PlotCard::hideWhatCannotBeShown() {
    auto* list = qobject_cast<QListView*>(shown_->view());
    for (int item = 0; item < shown_->count(); ++item) {
        const std::string key = shown_->itemData(item).toString().toStdString();
        list->setRowHidden(item, !key.empty() && item != shown_->currentIndex() &&
                                     !canPlot(workbench_.results(), key));
    }
}

void PlotCard::showPanels() {
    if (!workbench_.runs.isBusy()) {
        hideWhatCannotBeShown();
    }
    std::vector<const ui::Panel*> panels;
    for (const ui::Panel& panel : figure_.figure().panels) {
        if (panel.plot == plot_) {
            panels.push_back(&panel);
        }
    }
    average_->setVisible(workbench_.firstCase().logs &&
                         (!average_->isChecked() || std::ranges::any_of(panels, &ui::Panel::isAveraged)));
    while (views_.size() > panels.size()) {
        delete views_.back();
        views_.pop_back();
    }
    while (views_.size() < panels.size()) {
        views_.push_back(new PlotView(workbench_, figure_, this));
        views_.back()->setDrawing(draw_->isChecked());
        connect(views_.back(), &PlotView::drawn, draw_, [this] { draw_->setChecked(false); });
    }
    for (std::size_t i = 0; i < panels.size(); ++i) {
        views_[i]->setAccessibleName(panels[i]->picture.isNull()
                                         ? tr("%1 by %2").arg(panels[i]->y.title, panels[i]->x.title)
                                         : panels[i]->caption);
        views_[i]->setPanel(*panels[i], figure_.isMoving());
    }
    arrange();
}

void PlotCard::arrange() {
    if (views_.empty()) {
        return;
    }
    const int count = static_cast<int>(views_.size());
    const int room =
        parentWidget()->parentWidget()->width() - 16; // That of the scroll area, which this must not widen.
    const int most = std::max(1, std::min(width(), room) / views_[0]->minimumSizeHint().width());
    const int rows = (count + most - 1) / most;
    const int columns = (count + rows - 1) / rows;
    if (std::exchange(arranged_, {views_.size(), columns}) != std::pair(views_.size(), columns)) {
        for (int i = 0; i < count; ++i) {
            grid_->removeWidget(views_[static_cast<std::size_t>(i)]);
            grid_->addWidget(views_[static_cast<std::size_t>(i)], i / columns, i % columns);
        }
    }
}

void PlotCard::resizeEvent(QResizeEvent* event) {
    QFrame::resizeEvent(event);
    arrange();
}

} // namespace crescendo::ui
