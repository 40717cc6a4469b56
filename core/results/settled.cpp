#include "core/results/settled.h"

#include "core/experiment/cases.h"
#include "core/methods/catalogue.h"

namespace crescendo {

Settings settledRun(const CurveSpec& curve, const Tuning::Trial& trial) {
    const Member& member = curve.candidates.at(trial.candidate);
    Settings run = member.settings;
    if (member.tunesStep && methodOf(run).stepFollowsRule && !std::isnan(trial.scale)) {
        // A number as the step would be constant.
        run.set("step_scale", trial.scale * (run["step_scale"].isNumber() ? run["step_scale"].number() : 1));
        run.remove("step");
    } else if (member.tunesStep) {
        run.set("step", trial.step);
    }
    for (const char* key : {"keep", "tune_for", "tune_repeats"}) {
        run.remove(key);
    }
    return run;
}

Experiment experimentOfCurve(const Results& results, std::size_t caseIndex, std::size_t curve) {
    const Curve& chosen = results.cases.at(caseIndex).curves.at(curve);
    const CaseSpec& spec = results.plan.cases.at(caseIndex);
    Settings run = chosen.result && chosen.result->tuning
                       ? settledRun(chosen.spec, chosen.result->tuning->best)
                       : chosen.member().settings;
    run.set("label", chosen.spec.label);
    return {.general = {{"seed", results.plan.experiment.general["seed"]},
                        {"rows_seed", results.plan.experiment.general["rows_seed"]}},
            .data = spec.data,
            .problem = spec.problem,
            .budget = results.plan.experiment.budget,
            .runs = {run}};
}

} // namespace crescendo
