#include "core/results/restate.h"

#include "core/experiment/job.h"

namespace crescendo {
namespace {

std::vector<Curve> curvesFor(const std::vector<CurveSpec>& specs, const CaseResults& known) {
    std::vector<Curve> curves;
    for (const CurveSpec& spec : specs) {
        Curve& curve = curves.emplace_back(Curve{spec});
        for (const std::vector<Curve>* list : {&known.growthProbes, &known.stepProbes, &known.curves}) {
            const auto same = std::ranges::find_if(*list, [&](const Curve& other) {
                return std::ranges::equal(other.spec.candidates, spec.candidates, {}, &Member::settings,
                                          &Member::settings);
            });
            curve.result = same != list->end() ? same->result : curve.result;
        }
    }
    return curves;
}

} // namespace

std::optional<Results> restated(const Results& results, const Plan& edited) {
    if (edited.experiment == results.plan.experiment) {
        return results;
    }
    if (needsNewWork(results.plan, edited)) {
        return std::nullopt;
    }
    Results next{edited, results.cases, results.maker};
    for (std::size_t c = 0; c < next.cases.size(); ++c) {
        next.cases[c].curves = curvesFor(edited.curves, results.cases[c]);
        next.cases[c].stepProbes = curvesFor(edited.stepProbes, results.cases[c]);
        next.cases[c].growthProbes = curvesFor(edited.growthProbes, results.cases[c]);
    }
    next.nameCases();
    return next;
}

} // namespace crescendo
