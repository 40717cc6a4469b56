#include "core/experiment/cases.h"

#include "core/data/loading/load.h"
#include "core/data/readers/read_files.h"
#include "core/problems/models/make_problem.h"
#include "core/support/text.h"

#include <filesystem>

namespace crescendo {
namespace {

Settings tableIn(const Settings& settings, std::string_view key) {
    return settings[key].isTable() ? settings[key].table() : Settings();
}

bool namesSource(const Settings& data) {
    return data.contains("path") || data.contains("generator");
}

Settings overlaid(Settings base, const Settings& changes) {
    for (const auto& [key, value] : changes.entries()) {
        base.set(key, value);
    }
    return base;
}

/// A case with a source of its own takes from [data] only how rows are held out and scaled.
Settings dataOfCase(const Settings& base, const Settings& changes) {
    if (!namesSource(changes)) {
        return overlaid(base, changes);
    }
    Settings kept;
    for (const char* key : {"test_fraction", "validation_fraction", "test_on", "stratify", "scale"}) {
        const bool applies = findParameter(dataParameters(changes), key) != nullptr &&
                             !(changes.contains("test_path") && key == std::string_view("test_fraction"));
        kept.set(key, applies ? base[key] : Value());
    }
    return overlaid(kept, changes);
}

std::string describeChanges(const Settings& oneCase) {
    std::vector<std::string> parts;
    for (const Settings& changes : {tableIn(oneCase, "data"), tableIn(oneCase, "problem")}) {
        for (const auto& [key, value] : changes.entries()) {
            if (key == "path" || key == "generator") {
                parts.insert(parts.begin(), std::filesystem::path(value.toPlainText()).filename().string());
            } else if (key == "script") {
                parts.push_back(key + "=" + std::filesystem::path(value.toPlainText()).filename().string());
            } else if (std::ranges::count(pathKeys, key) == 0) {
                parts.push_back(key + "=" + value.toPlainText());
            }
        }
    }
    return parts.empty() ? "as given" : joined(parts);
}

/// Empty if nothing is left of it.
Settings suitedCase(Settings oneCase, const Settings& data) {
    const Settings changes = tableIn(oneCase, "data");
    if (namesSource(changes)) {
        return oneCase;
    }
    Settings kept;
    bool lostSome = false;
    for (const auto& [key, value] : changes.entries()) {
        const std::string name = key == "rows" && data.contains("path") ? "row_limit" : key;
        const bool applies = findParameter(dataParameters(data), name) != nullptr;
        kept.set(name, applies ? value : Value());
        lostSome = lostSome || !applies;
    }
    Settings problem = tableIn(oneCase, "problem");
    lostSome = lostSome || problem.contains("start");
    problem.remove("start");
    oneCase = lostSome ? Settings() : oneCase; // Its title and group would no longer be true.
    oneCase.set("data", kept.entries().empty() ? Value() : kept);
    oneCase.set("problem", problem.entries().empty() ? Value() : problem);
    return oneCase;
}

} // namespace

const Parameters& caseParameters() {
    static const Parameters parameters{
        {.key = "title", .title = "Title", .kind = Kind::Text, .help = "By default what the case changes."},
        {.key = "group",
         .title = "Group",
         .kind = Kind::Text,
         .help = "A trend plot has one panel for each group."},
        {.key = "data", .title = "Data", .kind = Kind::Table, .help = "Keys that replace those of [data]."},
        {.key = "problem",
         .title = "Problem",
         .kind = Kind::Table,
         .help = "Keys that replace those of [problem]."}};
    return parameters;
}

Settings withSourceNamed(Settings data, const Settings& problem) {
    if (!namesSource(data) && problem["model"] == Value(torchModelName)) {
        data.set("path", problem["script"]);
    }
    return data;
}

std::vector<CaseSpec> casesOf(const Experiment& experiment) {
    if (experiment.isOfLogs()) {
        return {{.logs = experiment.logs}};
    }
    std::vector<CaseSpec> specs;
    for (const Settings& oneCase : experiment.cases.empty() ? std::vector<Settings>(1) : experiment.cases) {
        const Settings problem = overlaid(experiment.problem, tableIn(oneCase, "problem"));
        const Settings data = withSourceNamed(dataOfCase(experiment.data, tableIn(oneCase, "data")), problem);
        const bool random = data.contains("generator") || data.contains("test_fraction") ||
                            data.contains("row_limit") || data.contains("validation_fraction");
        specs.push_back({data, problem, random ? experiment.seed() : 0});
    }
    return specs;
}

std::vector<std::string> caseTitles(const Experiment& experiment) {
    std::vector<std::string> titles;
    for (const Settings& oneCase : experiment.cases) {
        const std::string given = oneCase["title"].toPlainText();
        const std::string wanted = given.empty() ? describeChanges(oneCase) : given;
        std::string title = wanted;
        for (int copy = 2; std::ranges::count(titles, title) > 0; ++copy) {
            title = wanted + " (" + std::to_string(copy) + ")";
        }
        titles.push_back(title);
    }
    titles.resize(std::max<std::size_t>(titles.size(), 1));
    return titles;
}

SettingError placedInCase(const SettingError& error, const std::vector<Settings>& cases, std::size_t index) {
    const Place& place = error.place();
    const Value value = index < cases.size() ? tableIn(cases[index], place.section)[place.key] : Value();
    return value.empty() ? error
                         : SettingError({"case", static_cast<int>(index), place.section + "." + place.key},
                                        value, error.reason());
}

std::vector<CaseSpec> checkedCasesOf(const Experiment& experiment) {
    constexpr std::size_t mostCases = 100;
    if (experiment.cases.size() > mostCases) {
        throw SettingError({"case", mostCases}, {},
                           "an experiment has at most " + counted(mostCases, "case"));
    }
    std::vector<CaseSpec> specs = casesOf(experiment);
    for (std::size_t c = 0; c < specs.size(); ++c) {
        if (c < experiment.cases.size()) {
            const Options own(experiment.cases[c], caseParameters(), {"case", static_cast<int>(c)});
        }
        try {
            checkedDataOptions(specs[c].data);
            const Options problem(specs[c].problem, problemParameters(), {"problem"});
        } catch (const SettingError& error) {
            throw placedInCase(error, experiment.cases, c);
        }
    }
    return specs;
}

namespace {

using PathChange = std::function<std::string(const std::string&)>;

void changePathsInCases(Experiment& experiment, const char* section, std::span<const char* const> keys,
                        const PathChange& change) {
    experiment.tableAt({section}) = withPathsChanged(experiment.tableAt({section}), keys, change);
    for (Settings& oneCase : experiment.cases) {
        if (oneCase[section].isTable()) {
            oneCase.set(section, withPathsChanged(oneCase[section].table(), keys, change));
        }
    }
}

void changeOwnPaths(Experiment& experiment, std::span<const char* const> keys, const PathChange& change) {
    changePathsInCases(experiment, "problem", keys, change);
    for (Settings& run : experiment.runs) {
        run = withPathsChanged(run, keys, change);
    }
}

} // namespace

Settings withPathsChanged(Settings table, std::span<const char* const> keys, const PathChange& change) {
    for (const char* key : keys) {
        if (!table.contains(key)) {
            continue;
        }
        Value::List paths = table[key].items();
        for (Value& path : paths) {
            path = path.isText() ? Value(change(path.text())) : path;
        }
        table.set(key, table[key].isList() ? Value(paths) : paths[0]);
    }
    return table;
}

void changePaths(Experiment& experiment, const PathChange& change) {
    changePathsInCases(experiment, "data", pathKeys, change);
    changeOwnPaths(experiment, runPathKeys, change);
    experiment.logs = withPathsChanged(experiment.logs, std::array{"paths"}, change);
}

std::vector<std::string> filesNamed(Experiment experiment, const char* key) {
    std::vector<std::string> paths;
    changeOwnPaths(experiment, {&key, 1}, [&](const std::string& path) {
        if (std::ranges::count(paths, path) == 0) {
            paths.push_back(path);
        }
        return path;
    });
    return paths;
}

Value guessesLeft(const Value& guessed, std::string_view settledKey) {
    Value::List left = guessed.empty() ? Value::List() : guessed.items();
    if (settledKey == "data.label" || settledKey == "problem.loss") {
        std::erase(left, Value(std::string(settledKey.substr(settledKey.find('.') + 1))));
    }
    return left.empty() ? Value() : Value(left);
}

Experiment withSetting(Experiment experiment, const Place& place, const Value& value) {
    experiment.setAt(place, value);
    const bool inCase = place.section == "case";
    const std::string key = inCase ? place.key : place.section + "." + place.key;
    const auto remove = [&](const char* section, const char* other) {
        const Place target =
            inCase ? Place{"case", place.index, section}.inside(other) : Place{section, -1, other};
        if (!experiment.valueAt(target).empty()) {
            experiment.setAt(target, {});
        }
    };
    if (key == "data.label" || key == "problem.loss") {
        const Place guessed =
            inCase ? Place{"case", place.index, "data"}.inside("guessed") : Place{"data", -1, "guessed"};
        if (const Value listed = experiment.valueAt(guessed); !listed.empty()) {
            experiment.setAt(guessed, guessesLeft(listed, key));
        }
    }
    if (key == "data.test_path" && !value.empty()) {
        remove("data", "test_fraction");
    } else if (key == "data.label" || key == "data.classes" || key == "data.positive") {
        remove("problem", "loss");
    }
    return experiment;
}

Experiment withCaseAdded(Experiment experiment, const Settings& data, const Settings& problem) {
    const auto orNothing = [](const Settings& table) {
        return table.entries().empty() ? Value() : Value(table);
    };
    if (experiment.cases.empty()) {
        experiment.data = withSourceNamed(experiment.data, experiment.problem);
        const char* source = experiment.data.contains("path") ? "path" : "generator";
        Settings first{{"title", std::filesystem::path(experiment.data[source].text()).filename().string()}};
        if (namesSource(data)) {
            first.set("data", std::exchange(experiment.data, {{source, experiment.data[source]}}));
            first.set("problem", orNothing({{"loss", experiment.problem["loss"]},
                                            {"intercept", experiment.problem["intercept"]}}));
            experiment.problem.remove("loss");
            experiment.problem.remove("intercept");
        }
        experiment.cases.push_back(first);
    }
    const Value title =
        data.contains("path") ? std::filesystem::path(data["path"].text()).filename().string() : Value();
    experiment.cases.push_back({{"title", title}, {"data", data}, {"problem", orNothing(problem)}});
    return experiment;
}

Experiment withCaseRemoved(Experiment experiment, std::size_t index) {
    experiment.cases.erase(experiment.cases.begin() + static_cast<std::ptrdiff_t>(index));
    if (experiment.cases.size() == 1) {
        const CaseSpec last = casesOf(experiment).front();
        experiment.data = last.data;
        experiment.problem = last.problem;
        experiment.cases.clear();
        std::erase_if(experiment.plots,
                      [](const Settings& plot) { return plot["kind"] == Value("profile"); });
    }
    return experiment;
}

bool casesHaveOwnData(const Experiment& experiment) {
    return !experiment.cases.empty() && std::ranges::all_of(experiment.cases, [](const Settings& one) {
        return namesSource(tableIn(one, "data"));
    });
}

Experiment withData(Experiment experiment, Settings data) {
    if (!data.contains("test_path")) {
        data.set("test_fraction", experiment.data["test_fraction"]);
    }
    data.set("validation_fraction", experiment.data["validation_fraction"]);
    experiment.data = std::move(data);
    for (const Parameter& ofLoss : lossParameters()) {
        const bool isOfModel = experiment.problem["model"] == Value(torchModelName) &&
                               (ofLoss.key == "script" || ofLoss.key == "timeout");
        if (!isOfModel) {
            experiment.problem.remove(ofLoss.key);
        }
    }
    experiment.problem.remove("start");
    experiment.problem.remove("mu");
    for (const Settings& old : std::exchange(experiment.cases, {})) {
        if (const Settings suited = suitedCase(old, experiment.data);
            !suited.entries().empty() && std::ranges::count(experiment.cases, suited) == 0) {
            experiment.cases.push_back(suited);
        }
    }
    experiment.compare.remove("target");
    for (Settings& plot : experiment.plots) {
        plot.remove("x_range");
        plot.remove("y_range");
    }
    return experiment;
}

} // namespace crescendo
