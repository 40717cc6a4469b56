#pragma once

#include "ui/figure/band_cache.h"
#include "ui/figure/build.h"
#include "ui/model/background_job.h"
#include "ui/model/workbench.h"

#include <QElapsedTimer>

#include <map>

namespace crescendo::ui {

/// The figure on the screen: the results as they stand, seen through the zoom and the timeline. Changes
/// that come together are gathered into one rebuild.
class LiveFigure : public QObject {
    Q_OBJECT

public:
    explicit LiveFigure(Workbench& workbench, QObject* parent = nullptr);

    const Figure& figure() const { return figure_; }

    /// Without the hidden runs. The plots, the table and the answer are all about these.
    const Results& results() const { return withoutHidden_ ? *withoutHidden_ : workbench_.results(); }

    /// Whether the last change came soon after the one before it.
    bool isMoving() const { return moving_; }

    /// The horizontal range also goes to the other plots of the same quantity. A null range is left alone.
    void zoom(const Panel& panel, const Value& xRange, const Value& yRange);
    void resetZoom();
    bool isZoomed() const { return !zooms_.empty(); }

    /// The document's plots with the zoom written in.
    std::vector<Settings> zoomedPlots() const;

    void setPlayhead(double share);

    void setTarget(std::optional<std::pair<Quantity, double>> target);
    void invalidate();

signals:
    void changed();

private:
    void followPlots();
    void rebuild();
    void updateLandscapes();

    Workbench& workbench_;
    std::optional<Results> withoutHidden_;
    Figure figure_;
    BandCache bands_;
    std::vector<Settings> plots_;
    std::map<std::size_t, Settings> zooms_; ///< The ranges of each zoomed plot.
    std::optional<std::pair<Quantity, double>> target_;
    double playhead_ = infinity;
    std::vector<std::shared_ptr<const Landscape>> landscapes_;
    std::vector<LandscapeRequest> landscapeRequests_; ///< Kept, so that their identities stay their own.
    std::string dataShown_;
    BackgroundJob landscapeJob_;
    QTimer rebuildTimer_;
    QElapsedTimer sinceRebuild_;
    bool moving_ = false;
};

} // namespace crescendo::ui
