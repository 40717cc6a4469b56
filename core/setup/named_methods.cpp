#include "core/setup/named_methods.h"

#include "core/experiment/experiment_file.h"
#include "core/methods/catalogue.h"
#include "core/setup/standard_race.h"
#include "core/support/text.h"

namespace crescendo {

Settings runNamed(const std::string& name) {
    if (name.starts_with('{')) {
        const Value run = parseSetting("run=" + name).value;
        if (!run.isTable()) {
            throw InputError(inQuotes(name) + R"( is no inline table, as {method = "sgd", batch = 10} is)");
        }
        return run.table();
    }
    if (lowerCase(name).ends_with(".py")) {
        return {{"method", "python"}, {"script", name}, {"step", "tune"}};
    }
    for (const Settings& standard : standardRunsFor({})) {
        if (standard["method"] == Value(name)) {
            return standard;
        }
    }
    Settings run{{"method", name}};
    const Parameters& keys = methodOf(run, {}).parameters;
    if (findParameter(keys, "step") != nullptr && findParameter(keys, "tolerance") == nullptr) {
        run.set("step", "tune");
    }
    return run;
}

SetUp withNamedMethods(SetUp setUp, const std::vector<std::string>& names) {
    if (names.empty()) {
        return setUp;
    }
    std::vector<Settings> named;
    std::ranges::transform(names, std::back_inserter(named), runNamed);
    Experiment& experiment = setUp.experiment;
    const std::vector<Settings> standard = experiment.runs;
    if (std::ranges::count(named, Method::Origin::BuiltIn, originOf) > 0) {
        experiment.runs.clear();
    }
    std::ranges::copy(named, std::back_inserter(experiment.runs));
    const bool keepsDeparture = std::ranges::any_of(experiment.runs, [&](const Settings& run) {
        return run.contains("start") && std::ranges::count(standard, run) > 0;
    });
    for (Choice& choice : setUp.choices) {
        if (choice.topic == "Methods") {
            choice.text = (experiment.runs.size() > named.size() ? choice.text + ", and " : "") + "the " +
                          std::to_string(named.size()) + " that you named";
        } else if (choice.topic == "Departure" && !keepsDeparture &&
                   experiment.general["notes"] == Value(choice.text + ".")) {
            experiment.general.remove("notes");
        }
    }
    std::erase_if(setUp.choices,
                  [&](const Choice& choice) { return choice.topic == "Departure" && !keepsDeparture; });
    applySettings(experiment, {}); // Checks the runs, and makes their paths absolute.
    return setUp;
}

} // namespace crescendo
