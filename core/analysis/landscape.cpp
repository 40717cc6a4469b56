#include "core/analysis/landscape.h"

#include "core/experiment/budget.h"
#include "core/support/eigen_view.h"
#include "core/support/random.h"

namespace crescendo {
namespace {

struct Plane {
    std::array<Vector, 2> axes;
    double explained = 1;
};

/// By power iteration on Σ (w − w*)(w − w*)ᵀ, the second direction kept orthogonal to the first.
Plane principalPlane(const std::vector<const Vector*>& iterates, const Vector& optimum,
                     const std::stop_token& stop) {
    Random random(0, Stream::Probe);
    Plane plane{.explained = 0};
    double total = 0;
    for (const Vector* w : iterates) {
        total += (view(*w) - view(optimum)).squaredNorm();
    }
    for (std::size_t a = 0; a < 2; ++a) {
        Vector image(optimum.size());
        std::ranges::generate(image, [&] { return random.normal(); });
        double strength = 0;
        for (int round = 0; round < 30; ++round) {
            throwIfStopped(stop);
            if (a == 1) {
                view(image) -= view(image).dot(view(plane.axes[0])) * view(plane.axes[0]);
            }
            if (round > 0 && !(view(image).norm() > 1e-12 * total)) {
                break; // The iterates lie on a line, so any direction will do.
            }
            view(image).normalize();
            plane.axes[a] = image;
            view(image).setZero();
            strength = 0;
            for (const Vector* w : iterates) {
                const double along = (view(*w) - view(optimum)).dot(view(plane.axes[a]));
                view(image) += along * (view(*w) - view(optimum));
                strength += along * along;
            }
        }
        plane.explained += total > 0 ? strength / total : 0.5;
        // The start lies to the left and above, wherever the iteration began.
        if (((view(*iterates[0]) - view(optimum)).dot(view(plane.axes[a])) > 0) == (a == 0)) {
            view(plane.axes[a]) *= -1;
        }
    }
    return plane;
}

void widen(Landscape& landscape, const Point& point) {
    landscape.lowCorner = {std::min(landscape.lowCorner.x, point.x),
                           std::min(landscape.lowCorner.y, point.y)};
    landscape.highCorner = {std::max(landscape.highCorner.x, point.x),
                            std::max(landscape.highCorner.y, point.y)};
}

void addMargins(Landscape& landscape) {
    auto& low = landscape.lowCorner;
    auto& high = landscape.highCorner;
    const double extent = std::max({high.x - low.x, high.y - low.y, 1e-6});
    const Point margin{0.15 * std::max(high.x - low.x, extent / 2),
                       0.15 * std::max(high.y - low.y, extent / 2)};
    low = {low.x - margin.x, low.y - margin.y};
    high = {high.x + margin.x, high.y + margin.y};
}

void addContours(Landscape& landscape, const Problem& problem, const Optimum& optimum, const Plane& plane,
                 const std::stop_token& stop) {
    const auto inPlane = [&](Point unit) {
        return Point{std::lerp(landscape.lowCorner.x, landscape.highCorner.x, unit.x),
                     std::lerp(landscape.lowCorner.y, landscape.highCorner.y, unit.y)};
    };
    const double evaluations =
        2e9 / (real(problem.rows()) * problem.rowCost() + 100 * real(problem.dimension()));
    Grid gaps{static_cast<std::size_t>(std::clamp(std::sqrt(evaluations), 8.0, 32.0))};
    for (std::size_t row = 0; row < gaps.size; ++row) {
        std::vector<Vector> points(gaps.size, optimum.weights);
        for (std::size_t column = 0; column < gaps.size; ++column) {
            const Point at = inPlane({real(column) / real(gaps.size - 1), real(row) / real(gaps.size - 1)});
            view(points[column]) += (at.x - landscape.optimum.x) * view(plane.axes[0]) +
                                    (at.y - landscape.optimum.y) * view(plane.axes[1]);
        }
        for (const Measurement& measured : problem.measure(points, {.objective = true}, stop)) {
            gaps.values.push_back(measured.objective - optimum.value);
        }
    }
    const Grid fine = gaps.refined(128 / gaps.size);
    const double highest = *std::ranges::max_element(gaps.values);
    for (int halvings = 1; halvings <= 10 && std::isfinite(highest); ++halvings) {
        for (Polyline& line : contourLines(fine, std::ldexp(highest, -halvings))) {
            std::ranges::transform(line, line.begin(), inPlane);
            landscape.contours.push_back(std::move(line));
        }
    }
}

std::vector<Point> someRows(const Dataset& data) {
    std::vector<Point> rows;
    for (std::size_t i = 0; i < data.train.size(); i += 1 + data.train.size() / 400) {
        Point& point = rows.emplace_back(Point{0, data.train.labels[i]});
        data.train.matrix.forEachEntry(i, [&](std::size_t, double value) { point.x = value; });
    }
    return rows;
}

} // namespace

LandscapeRequest::LandscapeRequest(const Plan& plan, const CaseResults& results)
    : problem_(results.problem), dataset_(results.dataset), optimum_(results.optimum) {
    const Budget budget = plan.budget;
    for (const Curve& curve : results.curves) {
        if (!curve.result || curve.result->repeats[0].snapshots.empty() || plan.runs[curve.spec.run].hidden) {
            continue;
        }
        const RunResult& first = curve.result->repeats[0];
        Run& run = runs_.emplace_back(Run{curve.spec.label});
        for (const Snapshot& snapshot : first.snapshots) {
            const Checkpoint& checkpoint = first.trace[snapshot.checkpoint];
            if (run.tame == run.iterates.size() &&
                checkpoint[Quantity::Objective] <= 4 * first.trace[0][Quantity::Objective]) {
                ++run.tame;
            }
            run.iterates.push_back(snapshot.weights);
            run.shares.push_back(budget.shareSpentAt(checkpoint));
        }
        run.tame = std::max<std::size_t>(run.tame, 1);
    }
}

std::vector<const void*> LandscapeRequest::identity() const {
    std::vector<const void*> identity{optimum_.get()};
    for (const Run& run : runs_) {
        identity.push_back(run.iterates.back().get());
    }
    return identity;
}

Landscape LandscapeRequest::compute(const std::stop_token& stop) const {
    const Vector& optimum = optimum_->weights;
    Landscape landscape{.exact = optimum.size() == 2,
                        .xName = "Weights − optimum, along the first principal direction",
                        .yName = "Along the second"};
    Plane plane{{Vector{1, 0}, Vector{0, 1}}};
    if (landscape.exact) {
        const auto featureOf = [&](std::size_t j) {
            const std::string name = dataset_->featureName(j / problem_->definition().classes);
            return dataset_->featureNames.empty() ? "feature " + name : name;
        };
        const auto nameOf = [&](std::size_t j) {
            return j < problem_->penalised() ? "Weight of " + featureOf(j) : "Intercept";
        };
        landscape.xName = nameOf(0);
        landscape.yName = nameOf(1);
        landscape.optimum = {optimum[0], optimum[1]};
        if (problem_->penalised() == 1 && !problem_->definition().classifies) {
            landscape.rows = someRows(*dataset_);
            landscape.xName = "Slope";
            landscape.featureName = dataset_->featureNames.empty() ? "Feature" : dataset_->featureName(0);
        }
    } else {
        std::vector<const Vector*> sample;
        for (const Run& run : runs_) {
            for (std::size_t i = 0; i < run.tame; i += 1 + run.tame * runs_.size() / 200) {
                sample.push_back(run.iterates[i].get());
            }
        }
        plane = principalPlane(sample, optimum, stop);
        landscape.explained = plane.explained;
    }
    landscape.lowCorner = landscape.highCorner = landscape.optimum;
    for (const Run& run : runs_) {
        throwIfStopped(stop);
        Landscape::Path& path = landscape.paths.emplace_back(Landscape::Path{run.label, {}, run.shares});
        for (const auto& w : run.iterates) {
            path.points.push_back(
                {landscape.optimum.x + (view(*w) - view(optimum)).dot(view(plane.axes[0])),
                 landscape.optimum.y + (view(*w) - view(optimum)).dot(view(plane.axes[1]))});
            if (path.points.size() <= run.tame) {
                widen(landscape, path.points.back());
            }
        }
    }
    addMargins(landscape);
    addContours(landscape, *problem_, *optimum_, plane, stop);
    return landscape;
}

} // namespace crescendo
