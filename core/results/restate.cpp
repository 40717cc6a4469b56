#include "core/results/restate.h"

#include "core/experiment/job.h"

namespace crescendo {
namespace {

/// From the last of the lists that has them.
std::vector<Curve> curvesFor(const std::vector<CurveSpec>& specs,
                             const std::vector<const std::vector<Curve>*>& lists) {
    std::vector<Curve> curves;
    for (const CurveSpec& spec : specs) {
        Curve& curve = curves.emplace_back(Curve{spec});
        for (const std::vector<Curve>* list : lists) {
            const auto same = std::ranges::find_if(*list, [&](const Curve& other) {
                return other.spec.target == spec.target &&
                       std::ranges::equal(other.spec.candidates, spec.candidates, {}, &Member::settings,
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
        const CaseResults& known = results.cases[c];
        const std::vector lists{&known.growthProbes, &known.stepProbes, &known.curves};
        next.cases[c].curves = curvesFor(edited.curves, lists);
        next.cases[c].stepProbes = curvesFor(edited.stepProbes, lists);
        next.cases[c].growthProbes = curvesFor(edited.growthProbes, lists);
        next.cases[c].batchProbes = curvesFor(edited.batchProbes, {&known.batchProbes});
    }
    next.nameCases();
    return next;
}

} // namespace crescendo
