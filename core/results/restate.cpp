#include "core/results/restate.h"

#include "core/experiment/cases.h"
#include "core/experiment/job.h"
#include "core/experiment/probes.h"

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

std::optional<Results> restated(const Results& results, const Experiment& edited) {
    if (edited == results.experiment) {
        return results;
    }
    if (needsNewWork(results.experiment, edited)) {
        return std::nullopt;
    }
    const std::vector<CurveSpec> specs = expandRuns(edited);
    Results next{edited, results.cases, results.maker};
    for (std::size_t c = 0; c < next.cases.size(); ++c) {
        next.cases[c].curves = curvesFor(specs, results.cases[c]);
        next.cases[c].stepProbes = curvesFor(stepProbes(edited, specs), results.cases[c]);
        next.cases[c].growthProbes = curvesFor(growthProbes(edited, specs), results.cases[c]);
    }
    next.nameCases();
    return next;
}

} // namespace crescendo
