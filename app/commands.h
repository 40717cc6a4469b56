#pragma once

#include <string>
#include <vector>

namespace crescendo::app {

// Each command returns the exit status, and throws an InputError for bad input.

struct ExperimentArguments {
    std::string name; ///< A file, or study:NAME.
    std::string data;
    std::string testData;
    std::vector<std::string> settings;
    bool allowsScripts = false;
};

struct OutputArguments {
    std::string folder;
    bool weights = false;
    std::string model;
    std::vector<std::string> figures;
    std::vector<std::string> reports;
    std::vector<std::string> tables;
    std::vector<std::string> tablesAcross;
    std::vector<std::string> series;
};

struct RunArguments {
    ExperimentArguments experiment;
    OutputArguments outputs;
    std::size_t jobs = 0; ///< 0 for one on each core.
    bool logSamples = false;
    bool noCache = false;
    std::string shard; ///< "I/N", or empty for all of the work.
};
int runCommand(const RunArguments& arguments);

struct CompareArguments {
    std::vector<std::string> files;
    std::string label;
    std::string goal;
    std::vector<std::string> methods;
    std::string save;
    RunArguments run; ///< Of its experiment, only the test data and the settings count.
};
/// Sets up the standard comparison on some data files, and runs it.
int compareCommand(const CompareArguments& arguments);

/// Sets up one data file as `compare` does, and advises on the batch. An empty `update` is the usual one.
int adviseCommand(const CompareArguments& arguments, const std::string& update);

struct LogsArguments {
    std::vector<std::string> paths;
    std::string metric;
    std::string group;
    std::string against;
    std::vector<std::string> plots;
    RunArguments run; ///< Only its settings and outputs count.
};

/// Compares training logs.
int logsCommand(const LogsArguments& arguments);

/// Joins the parts in a result folder, if it has any, and prints and exports its results.
int mergeCommand(const OutputArguments& outputs);

struct SubmitArguments {
    ExperimentArguments experiment;
    std::string folder;
    bool weights = false;
    std::size_t tasks = 0; ///< 0 to choose from the experiment.
    std::size_t cpus = 1;
    std::string partition;
    std::string time;
    std::string memory;
    std::vector<std::string> sbatchOptions;
    bool print = false;
    bool wait = false;
};
int submitCommand(const SubmitArguments& arguments);

int cacheCommand(bool clear);

struct InspectArguments {
    std::string file;
    std::string label;
    std::vector<std::string> settings;
    bool json = false;
};
int inspectCommand(const InspectArguments& arguments);

int methodsCommand();

/// Lists the studies, or prints the file of the one that is named.
int studiesCommand(const std::string& name);

int windowCommand(const std::string& file);

} // namespace crescendo::app
