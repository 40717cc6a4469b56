#include "app/bundle.h"
#include "app/commands.h"
#include "core/scripts/script.h"
#include "core/store/parts.h"
#include "core/support/errors.h"
#include "core/support/memory.h"
#include "core/support/version.h"

#include <CLI/CLI.hpp>
#include <QSettings>

#include <csignal>
#include <iostream>

namespace {

using namespace crescendo;

constexpr int badInput = 2;

void addRepeatable(CLI::App& line, const char* name, std::vector<std::string>& values, const char* type,
                   const std::string& help) {
    line.add_option(name, values, help + "; may be repeated")->type_name(type)->allow_extra_args(false);
}

void addCount(CLI::App& line, const char* name, std::size_t& count, int most, const char* help) {
    line.add_option(name, count, help)->type_name("N")->check(CLI::Range(1, most).description(""));
}

void addConsent(CLI::App& line, app::ExperimentArguments& arguments) {
    line.add_flag("--allow-scripts", arguments.allowsScripts,
                  "Let the Python files that are named run, with all your rights");
}

void addExperiment(CLI::App& line, app::ExperimentArguments& arguments) {
    line.add_option("EXPERIMENT", arguments.name, "An experiment file, or study:NAME")
        ->required()
        ->type_name("");
    line.add_option("--data", arguments.data, "Use this data file in place of the experiment's data")
        ->type_name("FILE");
    line.add_option("--test-data", arguments.testData, "The test file that goes with it")
        ->type_name("FILE")
        ->needs("--data");
    addRepeatable(line, "--set", arguments.settings, "KEY=VALUE",
                  "Change a setting, such as budget.passes=5");
    addConsent(line, arguments);
}

void addExports(CLI::App& line, app::OutputArguments& arguments) {
    addRepeatable(line, "--figure", arguments.figures, "FILE",
                  "Write the figure as .pdf, .svg, .png or .tex");
    addRepeatable(line, "--report", arguments.reports, "FILE", "Write a report as .pdf or .html");
    addRepeatable(line, "--table", arguments.tables, "FILE", "Write the comparison as .csv, .md or .tex");
    addRepeatable(line, "--across", arguments.tablesAcross, "FILE",
                  "Write methods by data sets as .csv, .md or .tex");
    addRepeatable(line, "--series", arguments.series, "FILE", "Write the plotted series as .csv");
}

constexpr const char* labelHelp = "The label's column: a name, or a position from 1";
constexpr const char* weightsHelp =
    "Add the final weights to summary.json, and write weights.csv and model.csv";

void addRunOptions(CLI::App* line, app::RunArguments& arguments) {
    line->add_option("--out", arguments.outputs.folder, "The folder for the result files")->type_name("DIR");
    addCount(*line, "--jobs", arguments.jobs, 1024, "Worker threads; by default one for each core");
    line->add_flag("--weights", arguments.outputs.weights, weightsHelp);
    line->add_option("--save-model", arguments.outputs.model, "Write the best run's final model as JSON")
        ->type_name("FILE");
    line->add_flag("--log-samples", arguments.logSamples,
                   "Write the rows of every iteration to samples.jsonl");
    line->add_flag("--no-cache", arguments.noCache, "Neither reuse stored results nor store these");
    addExports(*line, arguments.outputs);
}

void addShard(CLI::App* line, app::RunArguments& arguments) {
    line->add_option("--shard", arguments.shard, "Do part I of N, from 1; the last to finish merges them all")
        ->type_name("I/N")
        ->excludes("--log-samples")
        ->excludes("--save-model");
}

CLI::App* addRun(CLI::App& parent, app::RunArguments& arguments) {
    CLI::App* line = parent.add_subcommand("run", "Run an experiment with no display");
    addExperiment(*line, arguments.experiment);
    addRunOptions(line, arguments);
    addShard(line, arguments);
    return line;
}

void addSetUpOptions(CLI::App* line, app::CompareArguments& arguments) {
    line->add_option("FILE", arguments.files, "Data files; each gets a comparison of its own")
        ->required()
        ->type_name("");
    line->add_option("--label", arguments.label, labelHelp)->type_name("COLUMN");
    line->add_option(
            "--goal", arguments.goal,
            "good-enough (the default): which method gives a good model soonest; minimum: which ends lowest")
        ->check(CLI::IsMember({"good-enough", "minimum"}).description(""))
        ->type_name("GOAL");
    line->add_option("--test-data", arguments.run.experiment.testData,
                     "Test on this file in place of a hold-out")
        ->type_name("FILE");
    addRepeatable(*line, "--set", arguments.run.experiment.settings, "KEY=VALUE",
                  "Decide a setting yourself, such as budget.passes=5");
    addRepeatable(*line, "--method", arguments.methods, "METHOD",
                  "A .py file to add to the standard methods, or a name to use in their place");
    addConsent(*line, arguments.run.experiment);
    line->add_option("--save", arguments.save,
                     "Write the comparison as an experiment, to edit or to run again")
        ->type_name("FILE");
    addRunOptions(line, arguments.run);
}

CLI::App* addCompare(CLI::App& parent, app::CompareArguments& arguments) {
    CLI::App* line = parent.add_subcommand(
        "compare", "Compare the standard methods on your data, with no settings needed");
    addSetUpOptions(line, arguments);
    addShard(line, arguments.run);
    return line;
}

CLI::App* addAdvise(CLI::App& parent, app::CompareArguments& arguments, std::string& update) {
    CLI::App* line = parent.add_subcommand(
        "advise", "Find how large the batch should be on your data, and whether it should grow");
    addSetUpOptions(line, arguments);
    line->get_option("FILE")->description("A data file")->expected(1);
    line->get_option("--goal")->description(
        "good-enough (the default): measure to a good model; minimum: as far as SGD gets");
    line->get_option("--method")->description("Keys of SGD to use, such as '{momentum = 0.99}'");
    line->get_option("--save")->description(
        "Write the final race as an experiment, with the advice as the run Recommended");
    line->add_option("--update", update,
                     "The update rule; by default momentum for a linear model, and adamw for others")
        ->type_name("RULE");
    return line;
}

CLI::App* addLogs(CLI::App& parent, app::LogsArguments& arguments) {
    CLI::App* line = parent.add_subcommand(
        "logs", "Compare the training logs of TensorBoard, Keras, Lightning or Weights & Biases");
    line->add_option("PATH", arguments.paths, "Folders of logs, or single files")->required()->type_name("");
    line->add_option("--metric", arguments.metric, "What to rank by; by default a validation loss")
        ->type_name("NAME");
    line->add_option("--group", arguments.group,
                     "Finds each run's group in its path; by default that is the path without its seed")
        ->type_name("REGEX");
    line->add_option("--against", arguments.against, "Compare at equal steps, epochs, examples or seconds")
        ->type_name("AXIS");
    addRepeatable(*line, "--plot", arguments.plots, "NAME",
                  "A metric for the figure, in place of the one that ranks");
    addRepeatable(*line, "--set", arguments.run.experiment.settings, "KEY=VALUE",
                  "Change a setting, such as logs.better=higher or figure.size=one-column");
    line->add_option("--out", arguments.run.outputs.folder, "The folder for the result files")
        ->type_name("DIR");
    addExports(*line, arguments.run.outputs);
    return line;
}

CLI::App* addSubmit(CLI::App& parent, app::SubmitArguments& arguments) {
    CLI::App* line =
        parent.add_subcommand("submit", "Run what is missing of an experiment as a Slurm job array");
    addExperiment(*line, arguments.experiment);
    line->add_option("--out", arguments.folder, "The folder for the result files, which all nodes must see")
        ->required()
        ->type_name("DIR");
    line->add_flag("--weights", arguments.weights, weightsHelp);
    addCount(*line, "--tasks", arguments.tasks, mostShards,
             "Tasks in the array; by default one for each run, up to 100");
    addCount(*line, "--cpus", arguments.cpus, 1024, "Cores for each task; by default 1");
    line->add_option("--partition", arguments.partition, "Passed on to sbatch")->type_name("NAME");
    line->add_option("--time", arguments.time, "Passed on to sbatch, such as 2:00:00")->type_name("LIMIT");
    line->add_option("--mem,--memory", arguments.memory, "For each task; passed on to sbatch, such as 8G")
        ->type_name("SIZE");
    addRepeatable(*line, "--sbatch", arguments.sbatchOptions, "OPTION",
                  "Any other option, as in --sbatch=--account=lab");
    line->add_flag("--print", arguments.print, "Print the script in place of submitting it");
    line->add_flag("--wait", arguments.wait, "Wait for the tasks, and print the results")
        ->excludes("--print");
    return line;
}

int dispatch(int argc, char** argv) {
    CLI::App line("A workbench for stochastic optimisation with growing samples.\n"
                  "Without a command it opens the window, on FILE or on a running example.",
                  "crescendo");
    line.set_version_flag("--version", std::string("crescendo ") + version());
    line.require_subcommand(0, 1);
    std::string file;
    CLI::Option* fileOption =
        line.add_option("FILE", file,
                        "A data file, an experiment, a folder of results or logs, or study:NAME")
            ->type_name("");

    app::CompareArguments compare;
    CLI::App* compareLine = addCompare(line, compare);
    std::string update;
    CLI::App* adviseLine = addAdvise(line, compare, update);
    app::LogsArguments logs;
    CLI::App* logsLine = addLogs(line, logs);

    app::RunArguments run;
    CLI::App* runLine = addRun(line, run);

    app::InspectArguments inspect;
    CLI::App* inspectLine = line.add_subcommand("inspect", "Say how a data file is read");
    inspectLine->add_option("FILE", inspect.file, "A data file")->required()->type_name("");
    inspectLine->add_option("--label", inspect.label, labelHelp)->type_name("COLUMN");
    addRepeatable(*inspectLine, "--set", inspect.settings, "KEY=VALUE",
                  "Any other key of [data], such as decimal=comma");
    inspectLine->add_flag("--json", inspect.json, "Print JSON");

    CLI::App* methodsLine =
        line.add_subcommand("methods", "List the methods and schedules with their parameters");
    std::string study;
    CLI::App* studiesLine =
        line.add_subcommand("studies", "List the built-in studies, or print the file of one");
    studiesLine->add_option("NAME", study, "A study")->type_name("");
    app::SubmitArguments submit;
    CLI::App* submitLine = addSubmit(line, submit);

    app::OutputArguments merge;
    CLI::App* mergeLine = line.add_subcommand(
        "merge", "Join the parts in a result folder; print and export it, without the data");
    mergeLine->add_option("DIR", merge.folder, "A result folder")->required()->type_name("");
    addExports(*mergeLine, merge);

    bool clear = false;
    CLI::App* cacheLine =
        line.add_subcommand("cache", "Say where results are stored for reuse, and how many");
    cacheLine->add_flag("--clear", clear, "Remove them");

    for (CLI::App* command : line.get_subcommands({})) {
        command->excludes(fileOption);
    }

    try {
        line.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
        return line.exit(error) == 0 ? 0 : badInput;
    }
    if (*compareLine) {
        return app::compareCommand(compare);
    }
    if (*adviseLine) {
        return app::adviseCommand(compare, update);
    }
    if (*logsLine) {
        return app::logsCommand(logs);
    }
    if (*runLine) {
        return app::runCommand(run);
    }
    if (*inspectLine) {
        return app::inspectCommand(inspect);
    }
    if (*submitLine) {
        return app::submitCommand(submit);
    }
    if (*mergeLine) {
        return app::mergeCommand(merge);
    }
    if (*cacheLine) {
        return app::cacheCommand(clear);
    }
    if (*studiesLine) {
        return app::studiesCommand(study);
    }
    return *methodsLine ? app::methodsCommand() : app::windowCommand(file);
}

} // namespace

int main(int argc, char** argv) {
    // A write beyond the file-size limit then fails like any other, and leaves the earlier file whole.
    static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
    try {
        keepFreedMemory();
        app::prepareBundledQt();
        setPythonInterpreter(QSettings("crescendo", "crescendo").value("python").toString().toStdString());
        return dispatch(argc, argv);
    } catch (const InputError& error) {
        std::cerr << "crescendo: " << error.what() << '\n';
        return badInput;
    } catch (const std::bad_alloc&) {
        std::cerr << "crescendo: there is not enough memory\n";
    } catch (const std::exception& error) {
        std::cerr << "crescendo: " << error.what() << '\n';
    }
    return 1;
}
