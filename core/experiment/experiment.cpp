#include "core/experiment/experiment.h"

#include "core/data/loading/load.h"
#include "core/experiment/budget.h"
#include "core/experiment/cases.h"
#include "core/experiment/claim_settings.h"
#include "core/experiment/figure_settings.h"
#include "core/experiment/log_settings.h"
#include "core/methods/catalogue.h"
#include "core/problems/models/make_problem.h"

namespace crescendo {
namespace {

/// A heading of the file. It has either one table or a list of them.
struct Section {
    std::string_view name;
    Settings Experiment::* table;
    std::vector<Settings> Experiment::* list;
    const Parameters& (*parameters)(); ///< Null if they depend on the table.
};

/// That of the keys at the top of the file, for any other name.
const Section& sectionNamed(std::string_view name) {
    static const std::array<Section, 11> sections{{
        {"data", &Experiment::data, nullptr, nullptr},
        {"logs", &Experiment::logs, nullptr, logParameters},
        {"problem", &Experiment::problem, nullptr, problemParameters},
        {"budget", &Experiment::budget, nullptr, budgetParameters},
        {"compare", &Experiment::compare, nullptr, compareParameters},
        {"figure", &Experiment::figure, nullptr, figureParameters},
        {"run", nullptr, &Experiment::runs, nullptr},
        {"plot", nullptr, &Experiment::plots, plotParameters},
        {"case", nullptr, &Experiment::cases, caseParameters},
        {"claim", nullptr, &Experiment::claims, claimParameters},
        {"", &Experiment::general, nullptr, generalParameters},
    }};
    return *std::ranges::find(sections.begin(), sections.end() - 1, name, &Section::name);
}

template <class AnyExperiment>
auto& tableOf(AnyExperiment& experiment, const Place& place) {
    const Section& section = sectionNamed(place.section);
    if (section.list == nullptr) {
        return experiment.*section.table;
    }
    return (experiment.*section.list).at(static_cast<std::size_t>(place.index));
}

} // namespace

Settings& Experiment::tableAt(const Place& place) {
    return tableOf(*this, place);
}

const Settings& Experiment::tableAt(const Place& place) const {
    return tableOf(*this, place);
}

std::vector<Settings>* Experiment::listNamed(std::string_view section) {
    if (const auto list = sectionNamed(section).list) {
        return &(this->*list);
    }
    return nullptr;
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

std::uint64_t Experiment::seed() const {
    return Options(general, generalParameters(), {}).size("seed");
}

std::vector<Settings> Experiment::effectivePlots() const {
    if (!plots.empty()) {
        return plots;
    }
    if (isOfLogs()) {
        return {Settings()};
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
        {.key = "rows_seed",
         .title = "Seed of the runs",
         .kind = Kind::Integer,
         .range = Range::between(0, 9e15 + 1),
         .help = "Takes the seed's place for the draws of rows and random starts, so that they can change "
                 "while the data and the split stay.",
         .unset = "the seed",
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
        {.key = "cost",
         .title = "Rank by",
         .kind = Kind::Choice,
         .fallback = "passes",
         .words = {"passes", "iteration"},
         .help = "What runs are ranked by and tuned for, once they reach the goal: the passes, or the "
                 "updates of the weights."},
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
    if (place.section == "data") {
        return dataParameters(experiment.data);
    }
    return sectionNamed(place.section).parameters();
}

bool canBeGoodEnough(std::string_view quantity) {
    return quantity == "auto" || quantity == "gap" || quantity == "test_loss";
}

} // namespace crescendo
