#include "app/commands.h"
#include "app/experiment_input.h"
#include "app/outputs.h"
#include "app/running.h"
#include "app/terminal.h"
#include "core/advisor/advisor.h"
#include "core/data/readers/script_data.h"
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
        if (namesScript(file)) {
            given.problem = {{"model", torchModelName}, {"script", file}};
        }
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

SetUp setUpWatched(const CompareArguments& arguments, const Experiment& given,
                   const std::vector<Settings>& files) {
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

/// A candidate by its letter, or another column; empty at the end of the input.
Value answerTo(const Choice& guess) {
    const bool takesColumn = guess.key == "data.label";
    std::string prompt = (guess.file.empty() ? "" : onOneLine(guess.file) + ": ") + guess.question + "\n";
    // Letters, because a number is a column's position.
    const auto letterOf = [](std::size_t index) {
        return std::string(1, static_cast<char>('a' + index)) + ")";
    };
    for (std::size_t c = 0; c < guess.candidates.size(); ++c) {
        prompt += "  " + letterOf(c) + " " + onOneLine(guess.candidates[c].text) + "\n";
    }
    prompt += std::string("Type a letter") + (takesColumn ? " or a column's name" : "") +
              ", or press Enter for a): ";
    while (const std::optional<std::string> line = ask(prompt)) {
        const std::string typed(trimmed(*line));
        for (std::size_t c = 0; c < guess.candidates.size(); ++c) {
            if (typed.empty() || typed + ")" == letterOf(c) || typed == letterOf(c)) {
                return guess.candidates[c].value;
            }
        }
        if (takesColumn) {
            return columnNamed(typed);
        }
    }
    return {};
}

/// Sets up again after each answer, since the loss and the scaling depend on the label.
SetUp setUpAsking(const CompareArguments& arguments) {
    std::pair<Experiment, std::vector<Settings>> known = givenBy(arguments);
    auto& [given, files] = known;
    const auto isOpen = [several = files.size() > 1](const Choice& choice) {
        // Several files share [problem], so an answer about one's loss would reach all.
        return !choice.question.empty() && (choice.key == "data.label" || !several);
    };
    while (true) {
        SetUp setUp = setUpWatched(arguments, given, files);
        const auto guess = std::ranges::find_if(setUp.choices, isOpen);
        const Value answer = guess != setUp.choices.end() && canAsk() ? answerTo(*guess) : Value();
        if (answer.empty()) {
            return setUp;
        }
        if (guess->key == "data.label") {
            files[guess->fileIndex].set("label", answer);
        } else {
            given.problem.set("loss", answer);
        }
    }
}

Settings adviceRunOf(const std::vector<std::string>& methods, const std::string& update) {
    if (methods.size() > 1) {
        throw InputError("--method: the advice is for one form of sgd");
    }
    Settings run;
    if (!methods.empty()) {
        run = methods[0].starts_with('{') ? runNamed(methods[0]) : Settings{{"method", methods[0]}};
    }
    if (!update.empty()) {
        run.set("update", update);
    }
    return run;
}

Results adviseWatched(const AdviceRequest& request, const RunOptions& options) {
    catchInterrupts();
    const ProgressLine line;
    WaitEstimate wait;
    const auto show = [&](double done) {
        if (wasInterrupted()) {
            throw std::runtime_error("interrupted; the same command goes on from the finished runs");
        }
        ProgressLine::show(wait.describe({Activity::Stage::Advising, done}));
    };
    return advise(request, options, {.onProgress = show});
}

} // namespace

int adviseCommand(const CompareArguments& arguments, const std::string& update) {
    checkRunArguments(arguments.run);
    const Settings run = adviceRunOf(arguments.methods, update);
    CompareArguments forSetUp = arguments;
    forSetUp.methods.clear();
    SetUp setUp = setUpAsking(forSetUp);
    prepareOutputs(setUp.experiment, arguments.run.outputs);
    std::erase_if(setUp.choices, [](const Choice& choice) {
        return !choice.key.starts_with("data.") && !choice.key.starts_with("problem.");
    });
    printChoices(setUp.choices);

    // The set-up's budget and goal are those of a comparison, so only the user's own are passed on.
    Experiment experiment = givenBy(arguments).first;
    experiment.data = setUp.experiment.data;
    experiment.problem = setUp.experiment.problem;
    const Results results = adviseWatched({experiment, run}, runOptionsFor(arguments.run));
    if (!arguments.save.empty()) {
        writeExperiment(results.plan.experiment, arguments.save);
    }
    writeModelAndFolder(results, arguments.run.outputs);
    presentResults(results, arguments.run.outputs);
    return 0;
}

int compareCommand(const CompareArguments& arguments) {
    checkRunArguments(arguments.run);
    const SetUp setUp = setUpAsking(arguments);
    prepareOutputs(setUp.experiment, arguments.run.outputs);
    printChoices(setUp.choices);
    if (!arguments.save.empty()) {
        writeExperiment(setUp.experiment, arguments.save);
    }
    return runAndPresent({.name = "compare", .experiment = setUp.experiment}, arguments.run);
}

} // namespace crescendo::app
