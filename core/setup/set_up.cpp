#include "core/setup/set_up.h"

#include "core/data/loading/load.h"
#include "core/data/readers/script_data.h"
#include "core/experiment/plan.h"
#include "core/methods/catalogue.h"
#include "core/problems/models/make_problem.h"
#include "core/problems/optimum/statistical_accuracy.h"
#include "core/problems/pass_cost.h"
#include "core/setup/data_choices.h"
#include "core/setup/label_choice.h"
#include "core/setup/plain_fit.h"
#include "core/setup/standard_race.h"
#include "core/support/text.h"

#include <filesystem>

namespace crescendo {
namespace {

constexpr double heldOutShare = 0.2;
constexpr std::size_t fewestRowsToSplit = 20;

/// The choices for one file.
class FileSetUp {
public:
    FileSetUp(Settings data, Settings problem, std::uint64_t seed, const Monitor& monitor)
        : data_(std::move(data)), problem_(std::move(problem)), seed_(seed) {
        chooseColumns(profileTable(data_, monitor));
        const bool choosesScale = !data_.contains("scale");
        Settings asInFile = data_;
        for (const char* key : {"scale", "test_fraction", "validation_fraction", "test_on"}) {
            asInFile.remove(key);
        }
        std::shared_ptr<const Dataset> rows = loadDataset(asInFile, seed_, monitor);
        chooseLoss(*rows);
        if (!rows->structured && rows->format != scriptDataFormat) {
            const Suggestion scaling = suitableScaling(*rows);
            choose(data_, "data", "scale", "Scaling", scaling.value, scaling.value + ", " + scaling.reason);
        }
        if (!rows->structured && problem_["model"] != Value(torchModelName)) {
            choose(problem_, "problem", "intercept", "Intercept", true,
                   "yes: the model has a constant term, with no penalty");
        }
        chooseHoldOut(*rows);
        if (data_.contains("scale") && data_["scale"] != Value("none")) {
            rows.reset();
            rows = loadDataset(data_, seed_, monitor);
        }
        if (choosesScale && !choosePenalty(*rows, monitor.stop)) {
            rows.reset();
            rows = loadDataset(data_, seed_, monitor);
        }
        const std::shared_ptr<const Problem> made = makeProblem(rows, problem_, monitor.stop);
        passCost_ = passCostOf(*made);
        canBeGoodEnough_ = hasGoodEnoughGap(*made) || made->definition().testRows > 0 || holdsOutRows();
        startsEarly_ = !(2 * made->condition() <= largestFirstSample * real(made->rows()));
    }

    const Settings& data() const { return data_; }
    const Settings& problem() const { return problem_; }
    const std::vector<Choice>& choices() const { return choices_; }
    double passCost() const { return passCost_; }
    /// Whether dynaSAGA's first sample is smaller than its paper's.
    bool startsEarly() const { return startsEarly_; }
    /// Whether there is a way to tell when a model is good enough.
    bool canBeGoodEnough() const { return canBeGoodEnough_; }

private:
    bool holdsOutRows() const {
        return data_["test_fraction"].isNumber() && data_["test_fraction"].number() > 0;
    }

    void choose(Settings& table, const char* section, const char* key, const char* topic, const Value& value,
                const std::string& text) {
        if (!table.contains(key)) {
            table.set(key, value);
            choices_.push_back({topic, text, std::string(section) + "." + key});
        }
    }

    /// Makes the latest choice a question.
    void markAsGuess(const char* what, const std::string& question, std::vector<Candidate> candidates) {
        Value::List guessed = data_.contains("guessed") ? data_["guessed"].items() : Value::List();
        guessed.emplace_back(what);
        data_.set("guessed", guessed);
        choices_.back().text += " (a guess)";
        choices_.back().question = question;
        choices_.back().candidates = std::move(candidates);
    }

    void chooseLoss(const Dataset& rows) {
        if (problem_.contains("loss")) {
            return;
        }
        const Suggestion loss = suitableLoss(rows);
        choose(problem_, "problem", "loss", "Loss", loss.value, loss.value + ", " + loss.reason);
        if (!loss.rival.empty()) {
            const auto candidate = [&](const std::string& name) {
                const std::string classes = counted(rows.classes.size(), "class") + " in no order";
                return Candidate{name == "squared" ? "a quantity" : classes, name};
            };
            markAsGuess("loss", "What are the label's numbers?",
                        {candidate(loss.value), candidate(loss.rival)});
        }
    }

    void chooseLabelAmong(const std::vector<ColumnProfile>& columns) {
        const std::optional<LabelChoice> label = chooseLabel(columns);
        if (!label || data_.contains("label")) {
            return;
        }
        choose(data_, "data", "label", "Label", keyOfColumn(columns, label->column()),
               mentionOf(columns[label->column()]) + ", " + label->reason);
        if (label->isGuess()) {
            std::vector<Candidate> candidates;
            for (const std::size_t c : label->candidates) {
                candidates.push_back({columns[c].title(), keyOfColumn(columns, c)});
            }
            markAsGuess("label", "What do you want to predict?", std::move(candidates));
        }
    }

    void chooseColumns(const std::vector<ColumnProfile>& columns) {
        chooseLabelAmong(columns);
        if (data_.contains("columns") || data_.contains("numeric") || data_.contains("categorical")) {
            return; // The user has looked at the columns.
        }
        Value::List keys;
        std::vector<std::string> names;
        for (std::size_t c = 0; c < columns.size(); ++c) {
            const bool isLabel = namesColumn(data_["label"], columns[c]);
            if ((columns[c].looksLikeIdentifier || columns[c].looksLikeDates) && !isLabel) {
                keys.push_back(keyOfColumn(columns, c));
                names.push_back(mentionOf(columns[c]) + " (" + columns[c].whyUnused() + ")");
            }
        }
        if (!keys.empty()) {
            choose(data_, "data", "ignore", "Left out", keys, listedInWords(names, 5));
        }
    }

    /// Returns false if it had to give up the scaling instead.
    bool choosePenalty(const Dataset& scaled, const std::stop_token& stop) {
        const bool isPlain = std::ranges::all_of(problem_.entries(), [](const auto& entry) {
            return entry.key == "loss" || entry.key == "intercept";
        });
        if (!isPlain || scaled.structured) {
            return true;
        }
        const std::optional<double> factor = penaltyFactorFor(scaled, problem_, stop);
        if (!factor) {
            std::erase_if(choices_, [](const Choice& choice) { return choice.key == "data.scale"; });
            data_.remove("scale");
            choose(data_, "data", "scale", "Scaling", "none",
                   "none, as scaled columns gave a clearly worse model");
        } else if (*factor < 1) {
            const std::string formula = formatRounded(*factor) + "/n";
            choose(problem_, "problem", "l2", "Penalty", formula,
                   formula + ", as with 1/n the scaled columns gave a clearly worse model than the raw ones");
        }
        return factor.has_value();
    }

    void chooseHoldOut(const Dataset& rows) {
        if (data_.contains("test_path") || data_.contains("test_fraction")) {
            return;
        }
        const auto settle = [&](double share, const std::string& text) {
            choose(data_, "data", "test_fraction", "Hold-out", share, text);
        };
        const std::string share = formatRounded(100 * heldOutShare) + "% of ";
        if (rows.testRows() > 0) {
            settle(0, "none, as the file has " + counted(rows.testRows(), "test row") + " of its own");
        } else if (rows.rows() < fewestRowsToSplit) {
            settle(0, "none, as there are only " + counted(rows.rows(), "row"));
        } else if (rows.structured || problem_["loss"] == Value("squared") || rows.classes.empty() ||
                   data_["stratify"] == Value(false)) {
            settle(heldOutShare, share + "the rows, to test on");
        } else {
            data_.set("stratify", true);
            settle(heldOutShare, share + "each class, to test on");
        }
    }

    Settings data_;
    Settings problem_;
    std::uint64_t seed_;
    std::vector<Choice> choices_;
    double passCost_ = 0;
    bool startsEarly_ = false;
    bool canBeGoodEnough_ = false;
};

void chooseMethods(SetUp& setUp, const std::vector<Settings>& named) {
    std::vector<Settings>& runs = setUp.experiment.runs;
    std::vector<std::string> parts;
    if (std::ranges::count(named, Method::Origin::BuiltIn, originOf) == 0) {
        const StandardRace race = standardRaceFor(setUp.experiment);
        runs = race.runs;
        parts.push_back(counted(runs.size(), "standard method") + ", with every step tuned alike" +
                        (race.leftOut.empty() ? "" : " (" + race.leftOut + ")"));
    }
    if (!named.empty()) {
        std::ranges::copy(named, std::back_inserter(runs));
        parts.push_back("the " + std::to_string(named.size()) + " that you named");
    }
    if (const Value share = casesOf(setUp.experiment)[0].data["validation_fraction"];
        share.isNumber() && share.number() > 0) {
        for (Settings& run : runs) {
            if (run["step"] == Value("tune") && !run.contains("tune_for")) {
                run.set("tune_for", keyOfTuningValue(TuningValue::ValidationLoss));
            }
        }
    }
    setUp.choices.push_back({"Methods", joined(parts, ", and ")});
}

void noteEarlyStart(SetUp& setUp) {
    Experiment& experiment = setUp.experiment;
    if (std::ranges::count(experiment.runs, standardDynaSaga()) == 0) {
        return;
    }
    const std::string departure = "dynaSAGA starts from " + formatRounded(100 * largestFirstSample) +
                                  "% of the rows. Its paper starts from twice the condition number, which "
                                  "would leave little or no room to grow";
    setUp.choices.push_back({"Start", departure});
    if (!experiment.general.contains("notes")) {
        experiment.general.set("notes", departure + ".");
    }
}

void chooseGoal(SetUp& setUp, bool canBeGoodEnough, const std::vector<Settings>& named) {
    Experiment& experiment = setUp.experiment;
    Settings& compare = experiment.compare;
    const bool asksOtherQuestion =
        compare.contains("target") || compare.contains("quantity") || experiment.budget.contains("tolerance");
    if (!compare.contains("goal") && !asksOtherQuestion) {
        compare.set("goal", canBeGoodEnough ? "good-enough" : "minimum");
        setUp.choices.push_back(
            {"Goal",
             canBeGoodEnough ? "a model that is good enough, in the fewest passes"
                             : "the minimum, as only test rows could tell when this model is good enough",
             "compare.goal"});
    }
    // Other models have no gap that is good enough, and finding their F* takes long.
    const bool goesByGap = hasLinearModels(experiment) && std::ranges::all_of(named, minimisesObjective);
    if (questionOf(experiment.compare).goal == Goal::GoodEnough && canBeGoodEnough && !asksOtherQuestion &&
        !goesByGap) {
        compare.set("quantity", "test_loss");
    }
}

void chooseSize(SetUp& setUp, double passCost) {
    Experiment& experiment = setUp.experiment;
    const RaceSize size = raceSizeFor(passCost);
    const auto cutFrom = [](double chosen, double full) {
        return chosen < full ? ", cut from " + formatExact(full) + " for data of this size" : "";
    };
    Settings& budget = experiment.budget;
    if (!budget.contains("passes") && !budget.contains("iterations") && !budget.contains("seconds")) {
        budget.set("passes", size.passes);
        setUp.choices.push_back(
            {"Passes", formatExact(size.passes) + cutFrom(size.passes, fullRace.passes), "budget.passes"});
    }
    if (!experiment.general.contains("repeats")) {
        experiment.general.set("repeats", size.repeats);
        setUp.choices.push_back(
            {"Repeats", formatExact(size.repeats) + cutFrom(size.repeats, fullRace.repeats), "repeats"});
    }
    if (!budget.contains("checkpoints")) {
        budget.set("checkpoints", "auto");
    }
    if (!budget.contains("measure")) {
        const bool goesByTestLoss = questionOf(experiment.compare).goal == Goal::GoodEnough &&
                                    experiment.compare["quantity"] == Value("test_loss");
        budget.set("measure", Value::List{goesByTestLoss ? "test_loss" : "gap"});
    }
}

/// An intercept that all data sets have goes to [problem], where the window shows it and one edit changes it.
void shareIntercept(Experiment& experiment) {
    const auto hasIntercept = [](const Settings& one) {
        return one["problem"].isTable() && one["problem"].table()["intercept"] == Value(true);
    };
    if (!std::ranges::all_of(experiment.cases, hasIntercept)) {
        return;
    }
    experiment.problem.set("intercept", true);
    for (Settings& one : experiment.cases) {
        Settings problem = one["problem"].table();
        problem.remove("intercept");
        one.set("problem", problem.entries().empty() ? Value() : problem);
    }
}

} // namespace

std::vector<Choice> SetUp::choicesStandingIn(const Experiment& edited) const {
    std::vector<Choice> standing;
    if (edited.data["path"] != experiment.data["path"] || edited.cases != experiment.cases) {
        return standing;
    }
    std::ranges::copy_if(choices, std::back_inserter(standing), [&](const Choice& choice) {
        if (choice.key.empty()) {
            return edited.runs == experiment.runs;
        }
        const std::size_t dot = choice.key.find('.');
        const Place table{dot == std::string::npos ? "" : choice.key.substr(0, dot)};
        const std::string key = choice.key.substr(dot + 1);
        return edited.tableAt(table)[key] == experiment.tableAt(table)[key];
    });
    return standing;
}

SetUp setUpComparison(Experiment given, const std::vector<Settings>& files, const Monitor& monitor,
                      const std::vector<Settings>& named) {
    const std::uint64_t seed = given.seed();
    const Settings givenProblem = given.problem;
    SetUp setUp{std::move(given)};
    Experiment& experiment = setUp.experiment;
    double passCost = 0;
    bool startsEarly = false;
    bool canBeGoodEnough = true;
    for (std::size_t f = 0; f < files.size(); ++f) {
        const Monitor share{monitor.stop,
                            [&](double done) { monitor.report((real(f) + done) / real(files.size())); }};
        const FileSetUp file(files[f], givenProblem, seed, share);
        passCost += file.passCost();
        startsEarly = startsEarly || file.startsEarly();
        canBeGoodEnough = canBeGoodEnough && file.canBeGoodEnough();
        for (const Choice& choice : file.choices()) {
            setUp.choices.push_back(choice);
            setUp.choices.back().fileIndex = f;
            setUp.choices.back().file =
                files.size() > 1 ? std::filesystem::path(files[f]["path"].text()).filename().string() : "";
        }
        if (files.size() == 1) {
            experiment.data = file.data();
            experiment.problem = file.problem();
            continue;
        }
        // A case has only what is its own, so that a change of [problem] still reaches all.
        Settings problem = file.problem();
        for (const auto& [key, value] : givenProblem.entries()) {
            problem.remove(key);
        }
        experiment.data = {{"path", files[0]["path"]}};
        experiment.cases.push_back(
            {{"title", std::filesystem::path(files[f]["path"].text()).filename().string()},
             {"data", file.data()},
             {"problem", problem.entries().empty() ? Value() : problem}});
    }
    if (files.size() > 1) {
        shareIntercept(experiment);
    }
    if (experiment.runs.empty()) {
        chooseGoal(setUp, canBeGoodEnough, named);
        chooseMethods(setUp, named);
        if (startsEarly) {
            noteEarlyStart(setUp);
        }
        chooseSize(setUp, passCost);
    }
    if (files.size() > 1 && experiment.plots.empty()) {
        experiment.plots = plotsForSeveralDataSets(experiment);
    }
    planOf(experiment);
    return setUp;
}

SetUp setUpForNewLabel(const SetUp& earlier, Experiment edited, const Monitor& monitor) {
    std::vector<Choice> kept;
    for (const Choice& choice : earlier.choicesStandingIn(edited)) {
        const std::string key = choice.key.substr(choice.key.find('.') + 1);
        if (choice.key.starts_with("problem.")) {
            edited.problem.remove(key);
        } else if (!choice.key.starts_with("data.")) {
            kept.push_back(choice);
        } else if (key != "label") {
            edited.data.remove(key);
        }
    }
    edited.data.remove("guessed");
    edited.data.remove("stratify");
    SetUp setUp = setUpComparison(edited, {edited.data}, monitor);
    setUp.choices.insert(setUp.choices.end(), kept.begin(), kept.end());
    return setUp;
}

} // namespace crescendo
