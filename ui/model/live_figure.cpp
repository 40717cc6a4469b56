#include "ui/model/live_figure.h"

#include "core/analysis/visible_curves.h"
#include "ui/common/theme.h"

namespace crescendo::ui {

LiveFigure::LiveFigure(Workbench& workbench, QObject* parent)
    : QObject(parent), workbench_(workbench), plots_(workbench.experiment().effectivePlots()) {
    rebuildTimer_.setSingleShot(true);
    connect(&rebuildTimer_, &QTimer::timeout, this, &LiveFigure::rebuild);
    connect(&workbench.runs, &RunController::resultsChanged, this, [this] {
        withoutHidden_ = withoutHiddenRuns(workbench_.results());
        invalidate();
    });
    connect(&workbench.focus, &Focus::selectionChanged, this, &LiveFigure::invalidate);
    connect(&workbench.document, &Document::changed, this, &LiveFigure::followPlots);
    invalidate();
}

void LiveFigure::followPlots() {
    const std::vector<Settings> before = std::exchange(plots_, workbench_.experiment().effectivePlots());
    std::erase_if(zooms_, [&](const auto& zoom) {
        return before.size() != plots_.size() || before[zoom.first] != plots_[zoom.first];
    });
    invalidate();
}

void LiveFigure::invalidate() {
    if (!rebuildTimer_.isActive()) {
        rebuildTimer_.start(0);
    }
}

std::vector<Settings> LiveFigure::zoomedPlots() const {
    std::vector<Settings> plots = plots_;
    for (const auto& [plot, ranges] : zooms_) {
        for (const auto& [key, range] : ranges.entries()) {
            plots[plot].set(key, range);
        }
    }
    return plots;
}

void LiveFigure::zoom(const Panel& panel, const Value& xRange, const Value& yRange) {
    for (const auto& [kind, options] : workbench_.plan().plots) {
        const auto p = static_cast<std::size_t>(options.place().index);
        const bool own = options.place().index == panel.plot;
        const bool linked =
            kind->reads("x_scale") && horizontalOf(options, workbench_.firstCase()) == panel.xQuantity;
        if ((own || linked) && !xRange.empty()) {
            zooms_[p].set("x_range", xRange);
        }
        if (own && !yRange.empty()) {
            zooms_[p].set("y_range", yRange);
        }
    }
    invalidate();
}

void LiveFigure::resetZoom() {
    zooms_.clear();
    Experiment unzoomed = workbench_.experiment();
    for (Settings& plot : unzoomed.plots) {
        plot.remove("x_range");
        plot.remove("y_range");
    }
    workbench_.document.edit(tr("Fit the axes"), unzoomed);
    invalidate();
}

void LiveFigure::setPlayhead(double share) {
    playhead_ = share >= 1 ? infinity : share;
    invalidate();
}

void LiveFigure::setTarget(std::optional<std::pair<Quantity, double>> target) {
    if (std::exchange(target_, target) != target) {
        invalidate();
    }
}

void LiveFigure::rebuild() {
    if (const std::string data = results().cases.empty() ? "" : results().cases[0].data.checksum;
        std::exchange(dataShown_, data) != data) {
        zooms_.clear();
        landscapes_.clear();
        landscapeJob_.cancel();
    }
    updateLandscapes();
    moving_ = sinceRebuild_.isValid() && sinceRebuild_.elapsed() < 150;
    sinceRebuild_.start();
    // While the one is being read in place of the other, logs and runs on data cannot be shown in each
    // other's plots.
    const bool plotsSuit =
        results().cases.empty() || results().plan.experiment.isOfLogs() == workbench_.experiment().isOfLogs();
    figure_ = buildFigure({&results(),
                           plotsSuit ? plotSpecsOf(zoomedPlots(), hasNamedValues(workbench_.experiment()))
                                     : results().plan.plots,
                           workbench_.plan().figure, currentPaper(), true, playhead_, target_, landscapes_,
                           workbench_.focus.selectedRun(), &bands_});
    bands_.sweep();
    emit changed();
}

void LiveFigure::updateLandscapes() {
    if (!workbench_.plan().hasPlotThatNeeds(PlotKind::Extra::Contours)) {
        landscapeJob_.cancel();
        landscapeRequests_.clear();
        return;
    }
    if (landscapeJob_.isRunning()) {
        return;
    }
    std::vector<LandscapeRequest> requests;
    for (const CaseResults& one : workbench_.results().cases) {
        requests.emplace_back(workbench_.results().plan, one);
    }
    if (std::ranges::equal(requests, landscapeRequests_, {}, &LandscapeRequest::identity,
                           &LandscapeRequest::identity)) {
        return;
    }
    landscapeRequests_ = requests;
    landscapeJob_.start([this, requests](const std::stop_token& stop) {
        std::vector<std::shared_ptr<const Landscape>> found;
        found.reserve(requests.size());
        for (const LandscapeRequest& request : requests) {
            found.push_back(request.isReady() ? std::make_shared<Landscape>(request.compute(stop)) : nullptr);
        }
        return [this, found] {
            landscapes_ = found;
            invalidate();
        };
    });
}

} // namespace crescendo::ui
