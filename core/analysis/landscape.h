#pragma once

#include "core/analysis/contours.h"
#include "core/results/results.h"

namespace crescendo {

/// The runs' iterates and the objective's contours in one plane through the optimum: that of the weights
/// themselves if there are two, and otherwise that of the paths' two leading principal directions.
struct Landscape {
    struct Path {
        std::string label;
        Polyline points;
        Vector shares; ///< Of the budget, at each point.
    };

    bool exact = false;
    double explained =
        1; ///< The share of the iterates' squared distances from the optimum that the plane shows.
    std::string xName;
    std::string yName;
    std::string featureName; ///< Of `rows`.
    Point lowCorner;
    Point highCorner;
    Point optimum;
    std::vector<Path> paths;
    std::vector<Polyline> contours;

    /// Some of the rows, for least squares on one feature with an intercept. A point (slope, intercept) of a
    /// path is then a line through them.
    std::vector<Point> rows;
};

/// What a landscape is made from, copied so that another thread can work on it while the runs go on.
class LandscapeRequest {
public:
    LandscapeRequest(const Plan& plan, const CaseResults& results);

    /// False until F* and some iterates are known, and for a problem of one weight.
    bool isReady() const { return problem_ && optimum_ && problem_->dimension() > 1 && !runs_.empty(); }

    /// Equal for requests that would give the same landscape.
    std::vector<const void*> identity() const;

    Landscape compute(const std::stop_token& stop = {}) const;

private:
    struct Run {
        std::string label;
        std::vector<std::shared_ptr<const Vector>> iterates;
        Vector shares;
        std::size_t tame = 0; ///< How many leading iterates set the plane and its extent.
    };

    std::shared_ptr<const Problem> problem_;
    std::shared_ptr<const Dataset> dataset_;
    std::shared_ptr<const Optimum> optimum_;
    std::vector<Run> runs_;
};

} // namespace crescendo
