#include "app/commands.h"
#include "app/experiment_input.h"
#include "app/outputs.h"
#include "app/running.h"
#include "app/terminal.h"
#include "core/platform/platform.h"
#include "core/run/session.h"
#include "core/store/parts.h"
#include "core/store/result_files.h"
#include "core/support/text.h"

#include <iostream>

namespace crescendo::app {
namespace {

Shard shardNamed(const std::string& text) {
    const std::size_t slash = text.find('/');
    const double index = parseNumber(text.substr(0, slash)).value_or(0);
    const double count = slash == std::string::npos ? 0 : parseNumber(text.substr(slash + 1)).value_or(0);
    if (text.find_first_not_of("0123456789/") != std::string::npos || index < 1 || index > count ||
        count > mostShards) {
        throw InputError("--shard " + inQuotes(text) +
                         ": must be I/N, such as 3/8, with I from 1 to N and N at most " +
                         formatCount(mostShards));
    }
    return {static_cast<std::size_t>(index) - 1, static_cast<std::size_t>(count)};
}

/// Runs until the end or an interrupt, and calls `observe` now and then once the data are loaded.
Results runWatched(const ExperimentFile& file, const RunOptions& options,
                   const std::function<void(const Results&)>& observe = {}) {
    catchInterrupts();
    const ProgressLine line;
    WaitEstimate wait;
    Results results = runExperiment(file.experiment, options, [&](const Session& session) {
        ProgressLine::show(wait.describe(session.activity()));
        if (observe && session.isLoaded() && session.busy()) {
            observe(session.results());
        }
        return !wasInterrupted();
    });
    ProgressLine::show("");
    if (results.cases.empty()) {
        throw std::runtime_error("interrupted before any run began");
    }
    std::ranges::for_each(file.changesIn(results.checksums()), warn);
    if (const std::string failure = options.store ? options.store->takeFailure() : ""; !failure.empty()) {
        warn(failure);
    }
    return results;
}

/// A run's failure is reported once the other runs have been written.
void throwIfAnyFailed(const ExperimentFile& file, const Results& results) {
    std::vector<std::string> messages;
    for (const CaseResults& one : results.cases) {
        for (const Curve& curve : one.curves) {
            const std::string message = curve.result && curve.result->failure
                                            ? file.name + ": " + messageOf(curve.result->failure)
                                            : "";
            if (!message.empty() && std::ranges::count(messages, message) == 0) {
                messages.push_back(message);
            }
        }
    }
    if (!messages.empty()) {
        throw std::runtime_error(joined(messages, "\n"));
    }
}

int runWhole(const ExperimentFile& file, const RunArguments& arguments, const RunOptions& options) {
    const Results results = runWatched(file, options);
    writeModelAndFolder(results, arguments.outputs);
    presentResults(results, arguments.outputs);
    if (wasInterrupted()) {
        throw std::runtime_error("interrupted; unfinished runs are marked as cancelled");
    }
    throwIfAnyFailed(file, results);
    return 0;
}

int runShard(const ExperimentFile& file, const RunArguments& arguments, RunOptions options) {
    const Parts parts(arguments.outputs.folder, file.experiment, arguments.outputs.weights,
                      options.shard.count);
    parts.open(file.experiment);
    // Beside the parts, so that a shard can go on from any machine.
    options.store = arguments.noCache ? nullptr : std::make_shared<Store>(parts.storeFolder(), infinity);
    Stopwatch sinceReport;
    double pause = 1;
    const Results results = runWatched(file, options, [&](const Results& soFar) {
        if (sinceReport.seconds() >= pause) {
            sinceReport = {};
            parts.write(options.shard.index, soFar, false);
            pause = std::max(std::min(1.5 * pause, 60.0), 50 * sinceReport.seconds());
        }
    });
    const bool complete = !wasInterrupted();
    parts.write(options.shard.index, results, complete);
    if (!complete) {
        throw std::runtime_error("interrupted; the same command goes on from the finished runs");
    }
    std::cout << "Finished part " << arguments.shard << ".\n";
    const int status = parts.allExist() ? mergeCommand(arguments.outputs) : 0;
    throwIfAnyFailed(file, results);
    return status;
}

} // namespace

void checkRunArguments(const RunArguments& arguments) {
    if (arguments.outputs.folder.empty() &&
        (arguments.outputs.weights || arguments.logSamples || !arguments.shard.empty())) {
        throw InputError("--weights, --log-samples and --shard need --out DIR");
    }
    if (!arguments.shard.empty()) {
        shardNamed(arguments.shard);
    }
}

int runCommand(const RunArguments& arguments) {
    checkRunArguments(arguments);
    const ExperimentFile file = experimentOf(arguments.experiment);
    prepareOutputs(file.experiment, arguments.outputs);
    return runAndPresent(file, arguments);
}

RunOptions runOptionsFor(const RunArguments& arguments) {
    return {.threads = arguments.jobs > 0 ? arguments.jobs : platform::availableCores(),
            .keepsWeights = arguments.outputs.weights,
            .keepsFirstWeights = !arguments.outputs.model.empty(),
            .sampleFolder = arguments.logSamples ? arguments.outputs.folder : "",
            .store = arguments.noCache ? nullptr : Store::ofUser(),
            .shard = arguments.shard.empty() ? Shard() : shardNamed(arguments.shard)};
}

int runAndPresent(const ExperimentFile& file, const RunArguments& arguments) {
    const RunOptions options = runOptionsFor(arguments);
    try {
        return arguments.shard.empty() ? runWhole(file, arguments, options)
                                       : runShard(file, arguments, options);
    } catch (const InputError& error) {
        const bool mayHaveMoved = arguments.experiment.data.empty() && !file.missingFiles().empty();
        throw InputError(file.explain(error) +
                         (mayHaveMoved ? "; if it has moved, use --set data.path=FILE" : ""));
    }
}

} // namespace crescendo::app
