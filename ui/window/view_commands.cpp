#include "ui/window/view_commands.h"

#include "ui/common/commands.h"
#include "ui/common/theme.h"
#include "ui/model/subject.h"
#include "ui/plots/plot_choices.h"

#include <QActionGroup>
#include <QMenu>
#include <QSettings>
#include <QToolBar>
#include <QToolButton>

namespace crescendo::ui {
namespace {

/// A switch that shows and sets a key of [figure].
QAction* makeSwitch(Workbench& workbench, QObject* parent, CommandSpec spec, const Value& on,
                    const Value& off) {
    const Place place{"figure", -1, spec.name.toStdString()};
    const Parameter& parameter = *findParameter(parametersAt(workbench.experiment(), place), place.key);
    spec.help = qt(parameter.help).chopped(1);
    QAction* action = makeCommand(parent, spec, {});
    action->setCheckable(true);
    const auto follow = [&workbench, action, place, off] {
        action->setChecked(workbench.plan().figure.value(place.key) != off);
    };
    follow();
    QObject::connect(&workbench.document, &Document::changed, action, follow);
    QObject::connect(action, &QAction::triggered, &workbench.document,
                     [&workbench, place, on, off, fallback = parameter.fallback](bool checked) {
                         const Value& value = checked ? on : off;
                         workbench.document.set(place, value == fallback ? Value() : value);
                     });
    return action;
}

void addPlot(Workbench& workbench, const Settings& plot) {
    Experiment next = workbench.experiment();
    next.plots = next.effectivePlots();
    next.plots.push_back(plot);
    workbench.document.edit(tr("Add a plot"), next);
}

/// One item for each metric of the logs, as they are when the menu opens.
void offerMetrics(Workbench& workbench, QMenu* menu) {
    auto* items = new QActionGroup(menu);
    QObject::connect(menu, &QMenu::aboutToShow, items, [&workbench, menu, items] {
        qDeleteAll(items->actions());
        const std::optional<LogSummary>& logs = workbench.firstCase().logs;
        for (const std::string& metric : logs ? logs->metrics : std::vector<std::string>()) {
            QAction* item = items->addAction(qt(metric).replace('&', "&&"));
            QObject::connect(item, &QAction::triggered, items,
                             [&workbench, metric] { addPlot(workbench, {{"y", metric}}); });
            menu->addAction(item);
        }
    });
}

QMenu* makeAddPlotMenu(Workbench& workbench, QMenu* parent) {
    QMenu* menu = parent->addMenu(icon("plot"), tr("&Add Plot"));
    menu->setObjectName("add plot");
    const std::vector<std::pair<QString, Settings>> choices{
        {tr("Gap by &Time"), {{"y", "gap"}, {"x", "seconds"}}},
        {tr("Test &Loss"), {{"y", "test_loss"}}},
        {tr("&Gradient Norm"), {{"y", "gradient_norm"}}},
        {tr("Sample Si&ze"), {{"y", "sample"}}},
        {tr("Which &Rows Are Used"), {{"kind", "rows"}}},
        {tr("&Variance of the Estimate"), {{"y", "variance"}}},
        {tr("&Paths over Contours"), {{"kind", "path"}}},
        {tr("&Sensitivity to the Step"), {{"kind", "sensitivity"}}},
        {tr("&Heat Map of Growth and Step"), {{"kind", "heat-map"}}},
        {tr("Cost of Each &Batch Size"), {{"kind", "batch-sizes"}}},
        {tr("P&ictures"), {{"kind", "pictures"}}},
        {tr("Tre&nd across the Sizes"), {{"kind", "trend"}}},
        {tr("Per&formance Profile"), {{"kind", "profile"}}}};
    for (const auto& [text, plot] : choices) {
        const std::string shown = plot[plot.contains("kind") ? "kind" : "y"].text();
        QAction* action = makeCommand(
            menu,
            {qt("add " + shown), text, {}, {}, tr("Any plot can then be changed to show another quantity")},
            [&workbench, plot = plot] { addPlot(workbench, plot); });
        showOnlyFor(Subject::Runs, workbench, action);
        menu->addAction(action);
        QObject::connect(menu, &QMenu::aboutToShow, action, [&workbench, action, shown] {
            action->setVisible(!workbench.experiment().isOfLogs() && canPlot(workbench.results(), shown));
        });
    }
    offerMetrics(workbench, menu);
    return menu;
}

void addThemeMenu(Workbench& workbench, QMenu* parent) {
    QMenu* menu = parent->addMenu(tr("&Theme"));
    auto* group = new QActionGroup(menu);
    for (const auto& [name, text] : {std::pair("system", tr("As the &Desktop")),
                                     std::pair("light", tr("&Light")), std::pair("dark", tr("Dar&k"))}) {
        QAction* action = makeCommand(menu, {name + QString(" theme"), text}, [&workbench, name = name] {
            QSettings().setValue("theme", name);
            applyTheme(name);
            emit workbench.runs.resultsChanged(); // Every view takes its colours anew.
        });
        action->setCheckable(true);
        action->setChecked(QSettings().value("theme", "system").toString() == name);
        menu->addAction(group->addAction(action));
    }
}

void addMenuButton(QToolBar* bar, QMenu* menu) {
    auto* button = new QToolButton;
    button->setIcon(menu->icon());
    button->setText(menu->menuAction()->iconText());
    button->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    button->setMenu(menu);
    button->setPopupMode(QToolButton::InstantPopup);
    button->setAutoRaise(true);
    bar->addWidget(button);
}

} // namespace

void addViewCommands(Workbench& workbench, LiveFigure& figure, QMenu* menu, QToolBar* bar) {
    addMenuButton(bar, makeAddPlotMenu(workbench, menu));
    QMenu* overlays = menu->addMenu(icon("layers"), tr("&Overlays"));
    overlays->addAction(makeSwitch(workbench, menu, {"band", tr("&Bands over Repeats")}, 0.8, 0));
    overlays->addAction(makeSwitch(workbench, menu, {"single_repeats", tr("Single &Repeats")}, true, false));
    overlays->addAction(makeSwitch(workbench, menu, {"bounds", tr("&Theoretical Bounds")}, true, false));
    overlays->addAction(makeSwitch(workbench, menu, {"accuracy", tr("&Statistical Accuracy")}, true, false));
    overlays->addAction(makeSwitch(workbench, menu, {"one_pass", tr("Line at &One Pass")}, true, false));
    for (QAction* ofTheory : overlays->actions().mid(2)) {
        showOnlyFor(Subject::Runs, workbench, ofTheory);
    }
    QAction* split = makeSwitch(workbench, menu,
                                {"split", tr("One &Panel per Method"), "split", tr("Ctrl+T")}, true, false);
    QAction* fit = makeCommand(
        menu, {"fit", tr("&Fit the Axes"), "fit", tr("Ctrl+0"), tr("Undo all zooming and panning")},
        [&figure] { figure.resetZoom(); });
    menu->addActions({split, fit});
    menu->addSeparator();
    addThemeMenu(workbench, menu);
}

} // namespace crescendo::ui
