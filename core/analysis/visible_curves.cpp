#include "core/analysis/visible_curves.h"

#include "core/analysis/run_values.h"
#include "core/analysis/statistics.h"

namespace crescendo {
namespace {

/// NaN until the curve is complete.
double finalObjective(const Curve& curve) {
    if (!curve.result || !curve.result->complete()) {
        return notANumber;
    }
    return median(overRepeats(
        *curve.result, [](const RunResult& run) { return finalValueOf(run, {}, Quantity::Objective); }));
}

/// Adds the members that fewer than `count` others end below, which includes those still running.
void addBestOf(std::span<const Curve> sweep, std::size_t count, std::vector<const Curve*>& visible) {
    Vector finals(sweep.size());
    std::ranges::transform(sweep, finals.begin(), finalObjective);
    Vector sorted = finals;
    std::erase_if(sorted, [](double value) { return std::isnan(value); });
    std::ranges::sort(sorted);
    const double worstShown = count <= sorted.size() ? sorted[count - 1] : infinity;
    for (std::size_t m = 0; m < sweep.size(); ++m) {
        if (!(finals[m] > worstShown)) {
            visible.push_back(&sweep[m]);
        }
    }
}

bool isCalled(const Plan& plan, const CurveSpec& curve, const Value& name) {
    return name.toPlainText() == curve.label ||
           (curve.members > 1 && name.toPlainText() == plan.runs[curve.run].name);
}

} // namespace

std::vector<const Curve*> visibleCurves(const Plan& plan, const CaseResults& results) {
    std::vector<const Curve*> visible;
    for (const Curve& curve : results.curves) {
        const RunLook& run = plan.runs[curve.spec.run];
        if (run.hidden) {
            continue;
        }
        if (!run.showsBest) {
            visible.push_back(&curve);
        } else if (curve.spec.member == 0) {
            addBestOf({&curve, curve.spec.members}, *run.showsBest, visible);
        }
    }
    return visible;
}

std::optional<Results> withoutHiddenRuns(const Results& results) {
    const std::vector<RunLook>& runs = results.plan.runs;
    if (std::ranges::none_of(runs, &RunLook::hidden) || std::ranges::all_of(runs, &RunLook::hidden)) {
        return std::nullopt;
    }
    Results shown = results;
    for (CaseResults& one : shown.cases) {
        std::erase_if(one.curves, [&](const Curve& curve) { return runs.at(curve.spec.run).hidden; });
    }
    return shown;
}

std::vector<const Curve*> curvesOfPlot(const Plan& plan, const CaseResults& results, const Options& plot) {
    std::vector<const Curve*> curves = visibleCurves(plan, results);
    if (plot.given("runs")) {
        const Value::List names = plot.value("runs").items();
        std::erase_if(curves, [&](const Curve* curve) {
            return std::ranges::none_of(names,
                                        [&](const Value& name) { return isCalled(plan, curve->spec, name); });
        });
    }
    return curves;
}

std::vector<std::string> unknownRunsOf(const Plan& plan, const Options& plot) {
    std::vector<std::string> unknown;
    for (const Value& name : plot.given("runs") ? plot.value("runs").items() : Value::List()) {
        if (std::ranges::none_of(plan.curves,
                                 [&](const CurveSpec& curve) { return isCalled(plan, curve, name); })) {
            unknown.push_back(name.toPlainText());
        }
    }
    return unknown;
}

} // namespace crescendo
