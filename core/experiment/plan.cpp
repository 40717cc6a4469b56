#include "core/experiment/plan.h"

#include "core/experiment/claim_settings.h"
#include "core/experiment/log_settings.h"
#include "core/experiment/probes.h"
#include "core/methods/catalogue.h"
#include "core/support/text.h"

#include <set>

namespace crescendo {
namespace {

std::vector<Options> claimsOf(const Experiment& experiment) {
    std::vector<Options> claims;
    claims.reserve(experiment.claims.size());
    for (const Settings& claim : experiment.claims) {
        claims.push_back(claimOptions(claim, static_cast<int>(claims.size())));
    }
    return claims;
}

Budget budgetOf(const Plan& plan) {
    std::set<double> marks;
    for (const Options& claim : plan.claims) {
        if (claim.given("at")) {
            marks.insert(claim.number("at"));
        }
    }
    Budget budget = Budget::from(plan.experiment.budget);
    budget.marks.assign(marks.begin(), marks.end());
    if (plan.question.goal == Goal::GoodEnough && !plan.experiment.budget.contains("spacing")) {
        budget.spacing = Budget::Spacing::Graded;
    }
    return budget;
}

bool drawsTheory(const Plan& plan) {
    return plan.figure.flag("bounds") || plan.figure.flag("accuracy");
}

Measures allMeasuresOf(const Plan& plan) {
    Measures measures = measuresOf(plan.experiment.budget);
    if (plan.question.quantity) {
        measures.add(*plan.question.quantity);
    }
    if (plan.question.goal == Goal::GoodEnough) {
        measures.add(plan.question.quantity.value_or(Quantity::Gap));
        measures.add(Quantity::TestLoss);
        measures.testNoise = true;
    }
    for (const PlotSpec& plot : plan.plots) {
        plot.kind->require(plot.options, measures);
    }
    for (const Options& claim : plan.claims) {
        if (claim.given("quantity")) {
            measures.add(quantityNamed(claim.text("quantity")));
        }
    }
    if (drawsTheory(plan)) {
        measures.add(Quantity::Gap);
    }
    return measures;
}

Optimum::Detail optimumDetailOf(const Plan& plan) {
    if (drawsTheory(plan)) {
        return Optimum::Detail::Theory;
    }
    if (plan.question.goal == Goal::GoodEnough) {
        return Optimum::Detail::Accuracy;
    }
    return Optimum::Detail::Value;
}

/// Of a run that expandRuns() has accepted.
RunLook lookOf(const Settings& run) {
    RunLook look{.name = run["label"].toPlainText(),
                 .color = run["color"].toPlainText(),
                 .line = run["line"].toPlainText(),
                 .hidden = run["hidden"] == Value(true)};
    if (look.name.empty()) {
        look.name = defaultLabel(run);
    }
    if (run.contains("line_width")) {
        look.lineWidth = run["line_width"].number();
    }
    if (run.contains("show_best")) {
        look.showsBest = static_cast<std::size_t>(run["show_best"].number());
    }
    return look;
}

std::vector<CaseSpec> checkedCaseOfLogs(const Experiment& experiment) {
    logQueryOf(experiment.logs);
    refuseWhatLogsLack(experiment);
    return casesOf(experiment);
}

void checkTotalRepeats(const Plan& plan, const Options& general) {
    const std::size_t curves = plan.curves.size() * plan.cases.size();
    if (curves * plan.repeats > mostRepeatsInExperiment) {
        general.refuse("repeats", "with " + counted(curves, "run") + ", that is over the limit of " +
                                      counted(mostRepeatsInExperiment, "repeat") + " in all");
    }
}

} // namespace

Question questionOf(const Settings& compare) {
    const Options options(compare, compareParameters(), {"compare"});
    Question question{.baseline = options.value("baseline").toPlainText(),
                      .cost = quantityNamed(options.text("cost"))};
    if (options.is("goal", "good-enough")) {
        question.goal = Goal::GoodEnough;
    }
    if (!options.is("quantity", "auto")) {
        question.quantity = quantityNamed(options.text("quantity"));
    }
    if (options.given("target")) {
        question.target = options.number("target");
    }
    if (question.goal == Goal::GoodEnough && !canBeGoodEnough(options.text("quantity"))) {
        options.refuse(
            "quantity",
            "the goal good-enough is a gap or a test loss; set goal = \"minimum\" to compare by this");
    }
    return question;
}

Measures measuresOf(const Settings& budget) {
    const Options options(budget, budgetParameters(), {"budget"});
    Measures measures;
    for (const Value& key : options.value("measure").list()) {
        measures.add(quantityNamed(key.text()));
    }
    if (options.given("tolerance")) {
        measures.add(Quantity::GradientNorm);
    }
    return measures;
}

bool Plan::hasPlotThatNeeds(PlotKind::Extra extra) const {
    return std::ranges::any_of(plots, [&](const PlotSpec& plot) { return plot.needs(extra); });
}

bool hasNamedValues(const Experiment& experiment) {
    return experiment.isOfLogs() || std::ranges::count(experiment.runs, Method::Origin::Script, originOf) > 0;
}

Plan planOf(Experiment experiment) {
    Plan plan{.experiment = std::move(experiment)};
    const Experiment& typed = plan.experiment;
    const Options general(typed.general, generalParameters(), {});
    plan.seed = general.size("seed");
    plan.rowsSeed = general.size(general.given("rows_seed") ? "rows_seed" : "seed");
    plan.repeats = general.size("repeats");
    plan.variesData = general.is("vary", "data");
    plan.cases = typed.isOfLogs() ? checkedCaseOfLogs(typed) : checkedCasesOf(typed);

    plan.question = questionOf(typed.compare);
    plan.claims = claimsOf(typed);
    plan.budget = budgetOf(plan);
    plan.plots = plotSpecsOf(typed.effectivePlots(), hasNamedValues(typed));
    plan.figure = Options(typed.figure, figureParameters(), {"figure"});
    plan.measures = typed.isOfLogs() ? Measures() : allMeasuresOf(plan);
    plan.optimumDetail = optimumDetailOf(plan);

    plan.curves = expandRuns(typed);
    checkTotalRepeats(plan, general);
    std::ranges::transform(typed.runs, std::back_inserter(plan.runs), lookOf);
    plan.stepProbes = stepProbesOf(plan);
    plan.growthProbes = growthProbesOf(plan);
    addBatchSweeps(plan);
    return plan;
}

} // namespace crescendo
