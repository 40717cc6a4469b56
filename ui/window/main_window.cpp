#include "ui/window/main_window.h"

#include "core/platform/platform.h"
#include "core/support/version.h"
#include "ui/common/commands.h"
#include "ui/common/elided_label.h"
#include "ui/common/theme.h"
#include "ui/common/wording.h"
#include "ui/model/edits.h"
#include "ui/model/subject.h"
#include "ui/panels/comparison_view.h"
#include "ui/panels/data_section.h"
#include "ui/panels/data_sets_section.h"
#include "ui/panels/findings_view.h"
#include "ui/panels/goal_switch.h"
#include "ui/panels/message_bar.h"
#include "ui/panels/methods_section.h"
#include "ui/panels/setup_panel.h"
#include "ui/panels/welcome.h"
#include "ui/plots/legend_bar.h"
#include "ui/plots/plot_grid.h"
#include "ui/window/application.h"
#include "ui/window/export_commands.h"
#include "ui/window/file_commands.h"
#include "ui/window/help_commands.h"
#include "ui/window/recent_files.h"
#include "ui/window/recovery.h"
#include "ui/window/run_commands.h"
#include "ui/window/script_guard.h"
#include "ui/window/status_bar.h"
#include "ui/window/tab_order.h"
#include "ui/window/view_commands.h"

#include <QApplication>
#include <QCloseEvent>
#include <QFileInfo>
#include <QLabel>
#include <QMenuBar>
#include <QMimeData>
#include <QScreen>
#include <QSettings>
#include <QSplitter>
#include <QStatusBar>
#include <QTabBar>
#include <QTabWidget>
#include <QToolBar>
#include <QToolButton>
#include <QVBoxLayout>

namespace crescendo::ui {

void prepareApplication() {
    QApplication::setOrganizationName("crescendo");
    QApplication::setApplicationName("crescendo");
    QApplication::setApplicationDisplayName("Crescendo");
    QApplication::setApplicationVersion(version());
    QApplication::setDesktopFileName("crescendo");
    QApplication::setWindowIcon(icon("crescendo"));
    applyTheme(QSettings().value("theme").toString());
}

MainWindow::MainWindow(const QString& file, QWidget* parent)
    : QMainWindow(parent),
      // With a lone worker, the curves would have to wait for F*.
      workbench_(exampleExperiment(), {.threads = std::max<std::size_t>(platform::availableCores(), 2),
                                       .live = true,
                                       .keepsWeights = true,
                                       .store = Store::ofUser()}),
      figure_(workbench_),
      files_(new FileCommands(workbench_, this)),
      exports_(new ExportCommands(workbench_, figure_, this)),
      recovery_(new Recovery(workbench_, this)),
      scripts_(new ScriptGuard(workbench_, this)),
      messages_(new MessageBar),
      setup_(new SetupPanel(workbench_)),
      comparison_(new ComparisonView(workbench_, figure_)),
      timeline_(new Timeline(workbench_, figure_)),
      sides_(new QSplitter(Qt::Horizontal)),
      stack_(new QSplitter(Qt::Vertical)) {
    setAcceptDrops(true);
    stack_->addWidget(makePlotArea());
    stack_->addWidget(makeResultTabs());
    stack_->setStretchFactor(0, 1);
    stack_->setCollapsible(0, false);
    stack_->setContentsMargins(0, 2, 6, 0);
    stack_->setMinimumWidth(
        28 *
        fontMetrics().height()); // Less than its rows would like, so that a small screen holds the window.
    sides_->addWidget(setup_);
    sides_->addWidget(stack_);
    sides_->setStretchFactor(1, 1);
    sides_->setCollapsible(1, false);
    setCentralWidget(sides_);
    setup_->data().addCommand(files_->data().importCommand());
    makeMenus();
    fillStatusBar(statusBar(), workbench_, *exports_);
    restoreLayout();

    connect(stack_, &QSplitter::splitterMoved, this, [this] { stackWasDragged_ = true; });
    connect(comparison_, &ComparisonView::contentsResized, this, &MainWindow::fitTable);
    connect(comparison_, &ComparisonView::winnerWanted, exports_, &ExportCommands::saveWinner);
    connect(&setup_->dataSets(), &DataSetsSection::filesChosen, &files_->data(), &DataOpener::addDataSets);
    if (const auto* application = qobject_cast<Application*>(QCoreApplication::instance())) {
        connect(application, &Application::failed, messages_, &MessageBar::showError);
    }
    connect(files_, &FileCommands::failed, messages_, &MessageBar::showError);
    connect(&workbench_.document, &Document::refused, messages_, &MessageBar::showError);
    connect(&workbench_.runs, &RunController::failed, messages_, &MessageBar::showError);
    connect(&exports_->job(), &BackgroundJob::failed, messages_, &MessageBar::showError);
    connect(&workbench_.document, &Document::changed, messages_, &QWidget::hide);
    connect(scripts_, &ScriptGuard::retrying, messages_, &QWidget::hide);
    connect(files_, &FileCommands::opened, messages_, &QWidget::hide);
    connect(&workbench_.document, &Document::changed, this, &MainWindow::showTitle);
    connect(&workbench_.document, &Document::pathChanged, this, &MainWindow::showTitle);
    connect(&workbench_.document.history(), &QUndoStack::cleanChanged, this, &MainWindow::showTitle);
    showTitle();
    if (!file.isEmpty()) {
        files_->open(file);
    }
    if (!workbench_.runs.isBusy()) {
        workbench_.runs.run();
    }
    connect(recovery_, &Recovery::failed, messages_, &MessageBar::showError);
    QTimer::singleShot(0, recovery_, &Recovery::offerDraft);
}

MainWindow::~MainWindow() {
    // The children refer to the workbench, so they must go before it does.
    workbench_.document.history().disconnect(this);
    while (QWidget* child = findChild<QWidget*>(QString(), Qt::FindDirectChildrenOnly)) {
        delete child;
    }
    delete scripts_;
    delete recovery_;
    delete exports_;
    delete files_;
}

QWidget* MainWindow::makeResultTabs() {
    auto* tabs = new QTabWidget;
    tabs->setDocumentMode(true);
    tabs->tabBar()->setAccessibleName(tr("Results"));
    tabs->addTab(comparison_, tr("Comparison"));
    tabs->addTab(new FindingsView(workbench_), tr("Claims"));
    tabs->tabBar()->hide();
    connect(tabs, &QTabWidget::currentChanged, comparison_->buttons(),
            [this](int tab) { comparison_->buttons()->setEnabled(tab == 0); });
    connect(&workbench_.document, &Document::changed, tabs, [this, tabs] {
        const bool hasClaims = !workbench_.experiment().claims.empty();
        if (hasClaims == tabs->tabBar()->isHidden()) {
            tabs->tabBar()->setVisible(hasClaims);
            tabs->setCurrentIndex(hasClaims ? 1 : 0);
        }
    });
    return tabs;
}

QWidget* MainWindow::makeWelcome(QWidget* parent) {
    auto* welcome = new Welcome(workbench_, parent);
    welcome->addButton(tr("Open Your Data…"), [this] { files_->openCommand()->trigger(); });
    if (const QFileInfo last(recentFiles().value(0)); last.exists()) {
        const QString name =
            fontMetrics().elidedText(last.fileName(), Qt::ElideMiddle, 9 * fontMetrics().height());
        welcome->addButton(tr("Back to %1").arg(name).replace('&', "&&"),
                           [this, last] { open(last.filePath()); });
    }
    return welcome;
}

QWidget* MainWindow::makeFolderNote() {
    auto* note = new ElidedLabel;
    note->setObjectName("folder note");
    note->setContentsMargins(6, 3, 0, 3);
    note->hide();
    connect(&files_->follower(), &FolderFollower::stateChanged, note, [this, note] {
        const QString state = files_->follower().state();
        note->setText(state);
        note->setVisible(!state.isEmpty());
    });
    return note;
}

QWidget* MainWindow::makePlotArea() {
    auto* area = new QWidget;
    auto* note = new ElidedLabel(2);
    note->setObjectName("figure note");
    QLabel* remarks = makeNote();
    remarks->setObjectName("remarks");
    remarks->hide();
    auto* column = new QVBoxLayout(area);
    column->setContentsMargins({});
    column->setSpacing(2);
    column->addWidget(makeWelcome(area));
    column->addWidget(makeFolderNote());
    column->addWidget(messages_);
    column->addWidget(comparison_->answerBar());
    column->addWidget(new LegendBar(workbench_.focus, figure_));
    column->addWidget(new PlotGrid(workbench_, figure_), 1);
    column->addWidget(note);
    column->addWidget(remarks);
    auto* controls = new QHBoxLayout;
    controls->addWidget(timeline_, 1);
    controls->addStretch();
    showOnlyFor(Subject::Runs, workbench_, timeline_);
    controls->addWidget(comparison_->buttons());
    column->addLayout(controls);
    connect(&figure_, &LiveFigure::changed, area, [this, note, remarks] {
        const QStringList& all = figure_.figure().remarks;
        note->setText(figure_.figure().note);
        remarks->setText(inWindowWords(all.mid(0, 6).join(' ')) +
                         (all.size() > 6 ? QStringLiteral(u" …") : QString()));
        remarks->setToolTip(plainToolTip(all.join('\n')));
        remarks->setVisible(!all.empty());
    });
    return area;
}

void MainWindow::makeMenus() {
    QToolBar* bar = addToolBar(tr("Tools"));
    bar->setObjectName("tools");
    bar->setMovable(false);
    bar->setIconSize({18, 18});
    bar->toggleViewAction()->setVisible(false);
    bar->layout()->setSpacing(3);

    QMenu* file = menuBar()->addMenu(tr("&File"));
    files_->fillMenu(file);
    file->addSeparator();
    exports_->fillMenu(file);
    file->addSeparator();
    file->addAction(makeCommand(this, {"quit", tr("&Quit"), {}, tr("Ctrl+Q")}, [this] { close(); }));

    QMenu* edit = menuBar()->addMenu(tr("&Edit"));
    QAction* undo = workbench_.document.history().createUndoAction(edit, tr("&Undo"));
    QAction* redo = workbench_.document.history().createRedoAction(edit, tr("Re&do"));
    for (const auto& [action, name, keys] :
         {std::tuple(undo, "undo", QKeySequence::Undo), std::tuple(redo, "redo", QKeySequence::Redo)}) {
        action->setObjectName(name);
        action->setIcon(icon(name));
        action->setShortcuts(keys);
        edit->addAction(action);
    }
    edit->addSeparator();
    edit->addActions(setup_->methods().commands());
    edit->addSeparator();
    edit->addAction(comparison_->copyCommand());
    edit->addSeparator();
    edit->addAction(scripts_->interpreterCommand());

    bar->addActions(
        {files_->openCommand(), files_->galleryCommand(), files_->saving().saveCommand(), undo, redo});
    bar->addSeparator();
    addRunCommands(workbench_, *timeline_, menuBar()->addMenu(tr("&Run")), bar);
    bar->addSeparator();
    addViewCommands(workbench_, figure_, menuBar()->addMenu(tr("&View")), bar);
    bar->addSeparator();
    QAction* goal = bar->addWidget(new GoalSwitch(workbench_));
    showOnlyFor(Subject::Runs, workbench_, goal, bar->addSeparator());
    bar->addAction(exports_->figureCommand());
    for (QAction* action : {files_->openCommand(), files_->galleryCommand(), exports_->figureCommand()}) {
        qobject_cast<QToolButton*>(bar->widgetForAction(action))
            ->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    }
    addHelpCommands(menuBar()->addMenu(tr("&Help")));
}

void MainWindow::restoreLayout() {
    const QSettings settings;
    if (!restoreGeometry(settings.value("geometry").toByteArray())) {
        resize(QSize(1500, 920).boundedTo(screen()->availableSize() - QSize(4, 32)));
    }
    sides_->restoreState(settings.value("sides").toByteArray());
}

/// The table takes what it needs up to a share of the height, and the plots the rest, until the user says
/// otherwise.
void MainWindow::fitTable() {
    if (stackWasDragged_ || !stack_->isVisible()) {
        return;
    }
    const QList<int> sizes = stack_->sizes();
    const int total = sizes[0] + sizes[1];
    int wanted = total / 3;
    if (comparison_->isVisible()) {
        const int most = comparison_->showsDetails() ? 2 * total / 5 : total / 4;
        wanted = std::min(comparison_->fittingHeight() + sizes[1] - comparison_->height(), most);
    }
    if (wanted != sizes[1]) {
        stack_->setSizes({total - wanted, wanted});
    }
}

void MainWindow::showTitle() {
    const Document& document = workbench_.document;
    const Settings& data = document.experiment().data;
    const Value& source =
        document.experiment().isOfLogs() ? document.experiment().logs["paths"] : data["path"];
    const QString file = document.path().isEmpty() ? qt(source.items().at(0).toPlainText()) : document.path();
    QString title = file.isEmpty() ? qt(document.experiment().general["title"].toPlainText())
                                   : QFileInfo(file).fileName();
    setWindowTitle((title.isEmpty() ? tr("Generated data") : title.replace("[*]", "[*][*]")) + "[*]");
    setWindowModified(document.isModified());
}

void MainWindow::open(const QString& path) {
    files_->open(path);
}

bool MainWindow::focusNextPrevChild(bool next) {
    return moveFocusInLayoutOrder(this, next) || QMainWindow::focusNextPrevChild(next);
}

void MainWindow::closeEvent(QCloseEvent* event) {
    if (workbench_.document.isModified() && !mayClose_) {
        event->ignore();
        files_->saving().confirmLeaving([this] {
            mayClose_ = true;
            QTimer::singleShot(0, this, &QWidget::close);
        });
        return;
    }
    QSettings settings;
    settings.setValue("geometry", saveGeometry());
    settings.setValue("sides", sides_->saveState());

    workbench_.runs.stop();
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
    if (const QList<QUrl> urls = event->mimeData()->urls();
        !urls.empty() && std::ranges::all_of(urls, &QUrl::isLocalFile)) {
        event->acceptProposedAction();
    }
}

void MainWindow::dropEvent(QDropEvent* event) {
    QStringList paths;
    std::ranges::transform(event->mimeData()->urls(), std::back_inserter(paths), &QUrl::toLocalFile);
    files_->openAll(paths);
    event->acceptProposedAction();
}

} // namespace crescendo::ui
