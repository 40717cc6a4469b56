#include "app/commands.h"
#include "app/experiment_input.h"
#include "app/outputs.h"
#include "app/running.h"
#include "app/terminal.h"
#include "core/setup/named_methods.h"
#include "core/setup/set_up.h"
#include "core/support/markup.h"
#include "core/support/text.h"

#include <iostream>
#include <mutex>

namespace crescendo::app {
namespace {

/// The experiment with all that the command line says, and the keys of [data] for each file.
std::pair<Experiment, std::vector<Settings>> givenBy(const CompareArguments& arguments) {
    const ExperimentArguments& options = arguments.run.experiment;
    if (!options.testData.empty() && arguments.files.size() > 1) {
        throw InputError("--test-data goes with one data file; for several, --save the comparison and give "
                         "each [[case]] its test_path");
    }
    Experiment given;
    std::vector<Settings> files;
    for (const std::string& file : arguments.files) {
        if (lowerCase(file).ends_with(".toml")) {
            throw InputError(file + ": compare takes data files; an experiment goes to crescendo run");
        }
        given = {.data = {{"path", file},
                          {"label", columnNamed(arguments.label)},
                          {"test_path", options.testData.empty() ? Value() : options.testData}}};
        if (!arguments.goal.empty()) {
            given.compare.set("goal", arguments.goal);
        }
        applySettings(given, options.settings);
        files.push_back(given.data);
    }
    return {given, files};
}

void printChoices(const std::vector<Choice>& choices) {
    std::string file;
    for (const Choice& choice : choices) {
        if (std::exchange(file, choice.file) != choice.file) {
            std::cerr << onOneLine(file.empty() ? "For all" : file) << ":\n";
        }
        std::string change = choice.key == "data.label" ? "--label COLUMN" : "--set " + choice.key + "=…";
        if (choice.topic == "Methods") {
            change = "--method NAME or FILE.py";
        } else if (choice.topic == "Goal") {
            change = "--goal good-enough or minimum";
        } else if (choice.key.empty() || !file.empty()) {
            change = "--save FILE, and edit it";
        }
        constexpr std::size_t topicWidth = 11;
        std::cerr << choice.topic << std::string(topicWidth - choice.topic.size(), ' ')
                  << onOneLine(choice.text) << "  [" << change << "]\n";
    }
    std::cerr << '\n';
}

SetUp setUpWatched(const CompareArguments& arguments) {
    const auto [given, files] = givenBy(arguments);
    Experiment named = given;
    std::ranges::transform(arguments.methods, std::back_inserter(named.runs), runNamed);
    applySettings(named, {}); // Checks the runs before the data are read, and makes their paths absolute.
    obtainConsent(named, arguments.run.experiment);
    const ProgressLine line;
    std::mutex showing;
    const auto show = [&](double done) {
        const std::scoped_lock lock(showing);
        ProgressLine::show("Looking at the data, " + formatExact(std::floor(100 * done)) + "%");
    };
    return setUpComparison(given, files, {.onProgress = show}, named.runs);
}

} // namespace

int compareCommand(const CompareArguments& arguments) {
    checkRunArguments(arguments.run);
    const SetUp setUp = setUpWatched(arguments);
    prepareOutputs(setUp.experiment, arguments.run.outputs);
    printChoices(setUp.choices);
    if (!arguments.save.empty()) {
        writeExperiment(setUp.experiment, arguments.save);
    }
    return runAndPresent({.name = "compare", .experiment = setUp.experiment}, arguments.run);
}

} // namespace crescendo::app
