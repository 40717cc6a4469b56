#include "ui/export/export_dialog.h"

#include "core/analysis/visible_curves.h"
#include "core/experiment/figure_settings.h"
#include "ui/common/commands.h"
#include "ui/common/section.h"
#include "ui/common/theme.h"
#include "ui/export/figure_formats.h"
#include "ui/figure/build.h"
#include "ui/forms/settings_form.h"

#include <QDialogButtonBox>
#include <QHBoxLayout>
#include <QLabel>
#include <QPushButton>
#include <QScreen>
#include <QScrollArea>
#include <QTabWidget>

namespace crescendo::ui {
namespace {

QWidget* scrolling(QWidget* contents) {
    auto* area = new QScrollArea;
    area->setFrameShape(QFrame::NoFrame);
    area->setFocusPolicy(Qt::NoFocus);
    area->setWidgetResizable(true);
    area->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    qobject_cast<QBoxLayout*>(contents->layout())->addStretch();
    contents->layout()->setContentsMargins(8, 8, 8, 8);
    area->setWidget(contents);
    return area;
}

/// As a menu of the labels, which may have commas in them.
Parameter runsParameter(const Plan& plan) {
    Parameter runs = *findParameter(plotParameters(), "runs");
    runs.kind = Kind::Choices;
    for (const CurveSpec& curve : plan.curves) {
        if (!plan.runs[curve.run].hidden) {
            runs.words.push_back(curve.label);
        }
    }
    runs.fallback = Value::List(runs.words.begin(), runs.words.end());
    return runs;
}

} // namespace

ExportDialog::ExportDialog(Workbench& workbench, QWidget* parent)
    : QDialog(parent),
      workbench_(workbench),
      preview_(new QLabel),
      outcome_(makeNote()),
      measures_(makeNote()) {
    setWindowTitle(tr("Export the figure"));
    preview_->setObjectName("preview");
    preview_->setAccessibleName(tr("Preview"));
    preview_->setAlignment(Qt::AlignCenter);
    preview_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    preview_->setBackgroundRole(QPalette::Mid);
    preview_->setAutoFillBackground(true);
    outcome_->setObjectName("outcome");
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Close);
    QPushButton* copy = buttons->addButton(tr("Cop&y"), QDialogButtonBox::ActionRole);
    QPushButton* save = buttons->addButton(tr("&Save As…"), QDialogButtonBox::ActionRole);
    copy->setObjectName("copy");
    save->setObjectName("save");
    save->setToolTip(tr("As PDF, SVG, PNG or pgfplots"));
    for (QPushButton* button : buttons->findChildren<QPushButton*>()) {
        button->setAutoDefault(false); // Enter in a field only applies it.
    }
    auto* left = new QVBoxLayout;
    left->addWidget(preview_, 1);
    left->addWidget(measures_);
    auto* top = new QHBoxLayout;
    top->addLayout(left, 1);
    top->addWidget(makeSettings());
    auto* bottom = new QHBoxLayout;
    bottom->addWidget(outcome_, 1);
    bottom->addWidget(buttons);
    auto* column = new QVBoxLayout(this);
    column->addLayout(top, 1);
    column->addLayout(bottom);
    resize(QSize(1150, 640).boundedTo(screen()->availableSize() - QSize(40, 60)));

    previewTimer_.setSingleShot(true);
    previewTimer_.setInterval(60);
    const auto schedule = [this] {
        if (!previewTimer_.isActive()) {
            previewTimer_.start();
        }
    };
    connect(&previewTimer_, &QTimer::timeout, this,
            [this] { previewJob_.isRunning() ? previewTimer_.start() : renderPreview(); });
    connect(&workbench.runs, &RunController::resultsChanged, this, schedule);
    connect(&previewJob_, &BackgroundJob::failed, this, [this](const QString& message) {
        preview_->clear();
        showOutcome(message, true);
        previewFailed_ = true;
    });
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    connect(copy, &QPushButton::clicked, this, &ExportDialog::copyRequested);
    connect(save, &QPushButton::clicked, this, &ExportDialog::saveRequested);
}

QWidget* ExportDialog::makeSettings() {
    auto* page = new SettingsForm(workbench_);
    auto* contents = new SettingsForm(workbench_);
    SettingsForm* form = contents;
    for (const Parameter& parameter : figureParameters()) {
        form = parameter.key == "size" ? page : form;
        form->add({"figure"}, parameter);
    }
    auto* tabs = new QTabWidget;
    tabs->setAccessibleName(tr("Settings of the figure"));
    tabs->addTab(scrolling(page), tr("&Page"));
    tabs->addTab(scrolling(makePanelSettings()), tr("Pa&nels"));
    tabs->addTab(scrolling(contents), tr("&Overlays"));
    tabs->setFixedWidth(22 * fontMetrics().height());
    return tabs;
}

QWidget* ExportDialog::makePanelSettings() {
    auto* panels = new QWidget;
    auto* column = new QVBoxLayout(panels);
    const int count = static_cast<int>(workbench_.plan().plots.size());
    for (int plot = 0; plot < count; ++plot) {
        auto* section = new Section(tr("Plot %1").arg(plot + 1));
        auto* form = new SettingsForm(workbench_);
        form->setObjectName(QString("plot %1").arg(plot + 1));
        for (const char* key : {"export", "title", "x_title", "y_title", "x_range", "y_range"}) {
            form->add({"plot", plot}, *findParameter(plotParameters(), key));
        }
        form->add({"plot", plot}, runsParameter(workbench_.plan()));
        section->body()->addWidget(form);
        for (const int distance : {-1, 1}) {
            const CommandSpec spec{QString("move %1 by %2").arg(plot + 1).arg(distance),
                                   distance < 0 ? tr("Earlier") : tr("Later"),
                                   {},
                                   {},
                                   tr("Swap this plot with its neighbour")};
            QAction* move = makeCommand(section, spec, [this, plot, distance] { movePlot(plot, distance); });
            move->setEnabled(plot + distance >= 0 && plot + distance < count);
            section->addButton(move, Qt::ToolButtonTextOnly);
        }
        column->addWidget(section);
    }
    return panels;
}

void ExportDialog::movePlot(int plot, int distance) {
    Experiment next = workbench_.experiment();
    next.plots = next.effectivePlots();
    std::swap(next.tableAt({"plot", plot}), next.tableAt({"plot", plot + distance}));
    workbench_.document.edit(tr("Move a plot"), next);
}

void ExportDialog::renderPreview() {
    const double ratio = devicePixelRatioF();
    const QSizeF room = QSizeF(preview_->size() - QSize(24, 24)) * ratio;
    previewJob_.start([this, room, ratio,
                       results =
                           withoutHiddenRuns(workbench_.results()).value_or(workbench_.results()).detached()](
                          const std::stop_token& stop) {
        const Figure figure = buildExportFigure(results, stop);
        const Page page = layOut(figure, results.plan.experiment.figure);
        const double scale =
            std::max(1e-3, std::min(room.width() / page.size.width(), room.height() / page.size.height()));
        QImage image = toImage(figure, page, scale * unitsPerInch);
        image.setDevicePixelRatio(ratio);
        const QSizeF millimetres = page.size / unitsPerMillimetre;
        const QSizeF inches = page.size / unitsPerInch;
        const QString measures =
            tr("%1 × %2 mm (%3 × %4 in), %5 at %6 pt")
                .arg(QString::number(millimetres.width(), 'f', 1),
                     QString::number(millimetres.height(), 'f', 1), QString::number(inches.width(), 'f', 2),
                     QString::number(inches.height(), 'f', 2), QFontInfo(page.font({})).family(),
                     QString::number(page.pointSize));
        return [this, image, measures] {
            preview_->setPixmap(QPixmap::fromImage(image));
            measures_->setText(measures);
            if (std::exchange(previewFailed_, false)) {
                showOutcome({}, false);
            }
        };
    });
}

void ExportDialog::showOutcome(const QString& message, bool isError) {
    QPalette colors;
    if (isError) {
        colors.setColor(QPalette::PlaceholderText, errorColor());
    }
    outcome_->setPalette(colors);
    outcome_->setText(message);
}

void ExportDialog::resizeEvent(QResizeEvent* event) {
    QDialog::resizeEvent(event);
    previewTimer_.start();
}

} // namespace crescendo::ui
