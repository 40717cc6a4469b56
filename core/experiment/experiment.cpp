#include "core/experiment/experiment.h"

#include "core/data/loading/load.h"
#include "core/experiment/budget.h"
#include "core/experiment/cases.h"
#include "core/experiment/claim_settings.h"
#include "core/experiment/figure_settings.h"
#include "core/experiment/sweeps.h"
#include "core/methods/catalogue.h"
#include "core/problems/models/make_problem.h"
#include "core/support/text.h"

#include <set>

namespace crescendo {
namespace {

template <class AnyExperiment>
auto* listOf(AnyExperiment& experiment, std::string_view section) {
    if (section == "run" || section == "plot") {
        return section == "run" ? &experiment.runs : &experiment.plots;
    }
    return section == "case" ? &experiment.cases : (section == "claim" ? &experiment.claims : nullptr);
}

template <class AnyExperiment>
auto& tableOf(AnyExperiment& experiment, const Place& place) {
    if (place.index >= 0) {
        return listOf(experiment, place.section)->at(static_cast<std::size_t>(place.index));
    }
    if (place.section == "data" || place.section == "problem") {
        return place.section == "data" ? experiment.data : experiment.problem;
    }
    if (place.section == "budget" || place.section == "compare") {
        return place.section == "budget" ? experiment.budget : experiment.compare;
    }
    return place.section == "figure" ? experiment.figure : experiment.general;
}

} // namespace

Settings& Experiment::tableAt(const Place& place) {
    return tableOf(*this, place);
}

const Settings& Experiment::tableAt(const Place& place) const {
    return tableOf(*this, place);
}

std::vector<Settings>* Experiment::listNamed(std::string_view section) {
    return listOf(*this, section);
}

Value Experiment::valueAt(const Place& place) const {
    if (place.section == "plot") {
        return effectivePlots().at(static_cast<std::size_t>(place.index))[place.key];
    }
    const std::size_t dot = place.key.find('.');
    const std::string outerKey = place.key.substr(0, dot);
    const Value& given = tableAt(place)[outerKey];
    if (dot == std::string::npos) {
        return given;
    }
    const Parameter* parameter = findParameter(parametersAt(*this, place), outerKey);
    const Value& outer = given.empty() && parameter != nullptr ? parameter->fallback : given;
    return outer.isTable() ? outer.table()[place.key.substr(dot + 1)] : Value();
}

void Experiment::setAt(const Place& place, Value value) {
    if (place.section == "plot") {
        plots = effectivePlots();
    }
    const std::size_t dot = place.key.find('.');
    const std::string outerKey = place.key.substr(0, dot);
    if (dot != std::string::npos) {
        const Value& given = tableAt(place)[outerKey];
        const Value& outer =
            given.empty() ? findParameter(parametersAt(*this, place), outerKey)->fallback : given;
        Settings inner = outer.isTable() ? outer.table() : Settings();
        inner.set(place.key.substr(dot + 1), std::move(value));
        value = std::move(inner);
    }
    tableAt(place).set(outerKey, std::move(value));
}

Options Experiment::generalOptions() const {
    return {general, generalParameters(), {}};
}

Options Experiment::compareOptions() const {
    return {compare, compareParameters(), {"compare"}};
}

Options Experiment::figureOptions() const {
    return {figure, figureParameters(), {"figure"}};
}

Goal Experiment::goal() const {
    return compareOptions().is("goal", "good-enough") ? Goal::GoodEnough : Goal::Minimum;
}

std::vector<Settings> Experiment::effectivePlots() const {
    if (!plots.empty()) {
        return plots;
    }
    // Whatever was chosen to be measured, so that a figure costs nothing more.
    Value shown = "gap";
    if (const Value& measured = budget["measure"]; measured.isList() && !measured.list().empty()) {
        shown = std::ranges::count(measured.list(), shown) > 0 ? shown : measured.list().front();
    }
    Settings convergence{{"y", shown}};
    Settings sizes{{"y", "batch"}};
    if (!budget.contains("passes") && (budget.contains("iterations") || budget.contains("seconds"))) {
        convergence.set("x", budget.contains("iterations") ? "iteration" : "seconds");
        sizes.set("x", convergence["x"]);
    }
    if (data["generator"] == Value("noisy-images") || data["generator"] == Value("layered-earth")) {
        return {convergence, {{"kind", "pictures"}}};
    }
    return {convergence, sizes};
}

Budget Experiment::runBudget() const {
    std::set<double> marks;
    for (const Settings& claim : claims) {
        if (claim["at"].isNumber()) {
            marks.insert(claim["at"].number());
        }
    }
    Budget marked = Budget::from(budget);
    marked.marks.assign(marks.begin(), marks.end());
    if (goal() == Goal::GoodEnough && !budget.contains("spacing")) {
        marked.spacing = Budget::Spacing::Graded;
    }
    return marked;
}

Measures Experiment::measures() const {
    Measures measures;
    const Options budgetOptions(budget, budgetParameters(), {"budget"});
    for (const Value& key : budgetOptions.value("measure").list()) {
        measures.add(quantityNamed(key.text()));
    }
    if (budget.contains("tolerance")) {
        measures.add(Quantity::GradientNorm);
    }
    if (const Options options = compareOptions(); !options.is("quantity", "auto")) {
        measures.add(quantityNamed(options.text("quantity")));
    }
    if (goal() == Goal::GoodEnough) {
        measures.add(compareOptions().is("quantity", "test_loss") ? Quantity::TestLoss : Quantity::Gap);
        measures.add(Quantity::TestLoss);
        measures.testNoise = true;
    }
    int index = 0;
    for (const Settings& plot : effectivePlots()) {
        const Options options = plotOptions(plot, index++);
        if (options.is("kind", "curves") || options.is("kind", "trend")) {
            measures.add(quantityNamed(options.text("y")));
        } else if (options.is("kind", "pictures")) {
            measures.pictures = true;
        } else if (options.is("kind", "rows")) {
            measures.rowUses = true;
        } else if (!options.is("kind", "profile")) {
            measures.add(Quantity::Gap);
            measures.iterates = measures.iterates || options.is("kind", "path");
        }
    }
    for (std::size_t c = 0; c < claims.size(); ++c) {
        if (const Options options = claimOptions(claims[c], static_cast<int>(c)); options.given("quantity")) {
            measures.add(quantityNamed(options.text("quantity")));
        }
    }
    if (const Options options = figureOptions(); options.flag("bounds") || options.flag("accuracy")) {
        measures.add(Quantity::Gap);
    }
    return measures;
}

const Parameters& generalParameters() {
    static const Parameters parameters{
        {.key = "title",
         .title = "Title",
         .kind = Kind::Text,
         .help = "Names the experiment.",
         .advanced = true},
        {.key = "source",
         .title = "Source",
         .kind = Kind::Text,
         .help = "The paper that it follows.",
         .advanced = true},
        {.key = "notes",
         .title = "Notes",
         .kind = Kind::Text,
         .help = "For the reader of the results.",
         .advanced = true},
        {.key = "repeats",
         .title = "Repeats",
         .kind = Kind::Integer,
         .fallback = 1,
         .range = Range::between(1, 10'000),
         .help = "Each repeat gives every run the same seed, so that comparisons are paired."},
        {.key = "vary",
         .title = "Repeats vary",
         .kind = Kind::Choice,
         .fallback = "rows",
         .words = {"rows", "data"},
         .help = "rows: only the order of the rows. data: also generated data and the split.",
         .advanced = true},
        {.key = "seed",
         .title = "Seed",
         .kind = Kind::Integer,
         .fallback = 1,
         .range = Range::between(0, 9e15),
         .help = "Decides the generated data, the split and every draw of rows.",
         .advanced = true},
    };
    return parameters;
}

const Parameters& compareParameters() {
    static const Parameters parameters{
        {.key = "goal",
         .title = "Goal",
         .kind = Kind::Choice,
         .fallback = "minimum",
         .words = {"minimum", "good-enough"},
         .help =
             "minimum ranks the runs by how low they end. good-enough ranks them by the passes until their "
             "error is below the statistical error of the sample, and tunes them for that."},
        {.key = "quantity",
         .title = "Compare by",
         .kind = Kind::Choice,
         .fallback = "auto",
         .words = {"auto", "gap", "objective", "test_loss", "test_error", "test_gap", "gradient_norm",
                   "distance"},
         .help = "What runs are ranked by; auto takes the first of gap, objective and test loss that is "
                 "measured."},
        {.key = "target",
         .title = "Target",
         .kind = Kind::Number,
         .help = "The accuracy for work and time to target; by default what is good enough or, under the "
                 "goal minimum, one that about half of the runs reach."},
        {.key = "baseline",
         .title = "Baseline",
         .kind = Kind::Text,
         .help = "The label of the run that verdicts refer to; by default the best."},
    };
    return parameters;
}

const Parameters& parametersAt(const Experiment& experiment, const Place& place) {
    if (place.section == "run") {
        return methodOf({{"method", experiment.tableAt(place)["method"].items().at(0)}}, place).parameters;
    }
    if (place.section == "data" || place.section == "problem") {
        return place.section == "data" ? dataParameters(experiment.data) : problemParameters();
    }
    if (place.section == "budget" || place.section == "compare") {
        return place.section == "budget" ? budgetParameters() : compareParameters();
    }
    if (place.section == "figure" || place.section == "plot") {
        return place.section == "figure" ? figureParameters() : plotParameters();
    }
    if (place.section == "case" || place.section == "claim") {
        return place.section == "case" ? caseParameters() : claimParameters();
    }
    return generalParameters();
}

bool canBeGoodEnough(std::string_view quantity) {
    return quantity == "auto" || quantity == "gap" || quantity == "test_loss";
}

void validate(const Experiment& experiment) {
    experiment.generalOptions();
    validateCases(experiment);
    experiment.measures();
    const Options compare = experiment.compareOptions();
    if (experiment.goal() == Goal::GoodEnough && !canBeGoodEnough(compare.text("quantity"))) {
        compare.refuse(
            "quantity",
            "the goal good-enough is a gap or a test loss; set goal = \"minimum\" to compare by this");
    }
    const std::size_t curves =
        expandRuns(experiment).size() * std::max<std::size_t>(experiment.cases.size(), 1);
    if (const Options general = experiment.generalOptions();
        curves * general.size("repeats") > mostRepeatsInExperiment) {
        general.refuse("repeats", "with " + counted(curves, "run") + ", that is over the limit of " +
                                      counted(mostRepeatsInExperiment, "repeat") + " in all");
    }
}

} // namespace crescendo
