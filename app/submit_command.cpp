#include "app/commands.h"
#include "app/experiment_input.h"
#include "app/outputs.h"
#include "app/slurm.h"
#include "app/submitted_jobs.h"
#include "app/terminal.h"
#include "core/platform/platform.h"
#include "core/run/shard_work.h"
#include "core/store/parts.h"
#include "core/support/files.h"
#include "core/support/markup.h"
#include "core/support/text.h"

#include <iostream>
#include <thread>

namespace crescendo::app {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t mostTasksByDefault = 100;

/// Without --tasks, an experiment that was submitted before keeps its division.
Parts partsFor(const SubmitArguments& arguments, const Experiment& experiment) {
    const fs::path folder = fs::weakly_canonical(fs::absolute(arguments.folder));
    const std::size_t allowed = slurm::largestArray().value_or(mostShards);
    const std::size_t count =
        std::min(arguments.tasks > 0 ? arguments.tasks : std::min(mostTasksByDefault, allowed),
                 ShardWork::unitsOf(planOf(experiment)));
    if (count > allowed) {
        throw InputError("--tasks " + std::to_string(arguments.tasks) +
                         ": this cluster's MaxArraySize allows " + counted(allowed, "task"));
    }
    const Parts parts(folder, experiment, arguments.weights, count);
    return arguments.tasks == 0 ? parts.asDividedBefore() : parts;
}

std::string scriptFor(const SubmitArguments& arguments, const Parts& parts,
                      const std::vector<std::size_t>& shards) {
    std::string script = "#!/bin/sh\n" + slurm::directive("--job-name=" + jobNameFor(parts)) +
                         slurm::directive("--array=" + rangesOfShards(shards)) +
                         slurm::logDirectives(parts.folder()) +
                         slurm::directive("--cpus-per-task=" + std::to_string(arguments.cpus));
    for (const auto& [name, value] :
         {std::pair("--partition=", arguments.partition), std::pair("--time=", arguments.time),
          std::pair("--mem=", arguments.memory)}) {
        script += value.empty() ? "" : slurm::directive(name + value);
    }
    for (const std::string& option : arguments.sbatchOptions) {
        script += slurm::directive(option);
    }
    script += "exec >>" + shellWord(parts.folder().string()) + "/\"task-$SLURM_ARRAY_TASK_ID.log\" 2>&1\n";
    return script + "exec " + shellWord(platform::programPath().string()) + " run " +
           shellWord(parts.experimentPath().string()) + " \\\n    --out " +
           shellWord(parts.resultFolder().string()) + (arguments.weights ? " --weights" : "") +
           (arguments.experiment.allowsScripts ? " --allow-scripts" : "") +
           " \\\n    --shard \"$SLURM_ARRAY_TASK_ID/" + std::to_string(parts.count()) +
           "\" --jobs \"${SLURM_CPUS_PER_TASK:-1}\"\n";
}

/// One failure of squeue says nothing about the tasks, as a busy controller often times out.
std::size_t tasksLeft(const Parts& parts, double pause) {
    constexpr int mostTries = 20;
    for (int tries = 1;; ++tries) {
        try {
            return shardsInQueue(parts).size();
        } catch (const InputError&) {
            throw;
        } catch (const std::runtime_error& error) {
            if (tries == mostTries) {
                throw;
            }
            warn(error.what() + std::string("; trying again"));
            std::this_thread::sleep_for(std::chrono::duration<double>(tries * pause));
        }
    }
}

/// Whether it was queued. If not, the folder is left as it was, so that nothing refused is remembered.
bool submitJob(const Parts& parts, const Experiment& experiment, const std::string& script,
               const std::vector<std::size_t>& shards) {
    const bool isNew = !fs::exists(parts.folder());
    parts.join(experiment);
    const auto forget = [&] {
        if (std::error_code ignored; isNew) {
            fs::remove_all(parts.folder(), ignored);
        }
    };
    slurm::Job job;
    try {
        job = slurm::submit(script);
    } catch (const std::runtime_error&) {
        forget();
        throw;
    }
    if (job.number.empty()) {
        forget();
        std::cout << job.remarks << "\nNothing was submitted.\n";
        return false;
    }
    parts.open(experiment);
    rememberJob(parts, job);
    std::cout << "Submitted job " << job.number << " with " << shards.size() << " of "
              << counted(parts.count(), "task") << ": " << rangesOfShards(shards) << ".\n";
    return true;
}

std::string lastLineOf(const fs::path& log) {
    try {
        const std::string text(trimmed(readWhole(log, 1'000'000)));
        return text.substr(text.rfind('\n') + 1);
    } catch (const InputError&) {
        return "it did not start";
    }
}

void waitForQueue(const Parts& parts) {
    const ProgressLine line;
    double pause = 0.5;
    for (std::size_t left = tasksLeft(parts, pause); left > 0; left = tasksLeft(parts, pause)) {
        pause = std::min(1.2 * pause, 30.0);
        ProgressLine::show(counted(left, "task") + " waiting or running");
        std::this_thread::sleep_for(std::chrono::duration<double>(pause));
    }
    ProgressLine::show("");
    const std::vector<std::size_t> missing = parts.missing();
    for (const std::size_t shard : std::span(missing).first(std::min<std::size_t>(missing.size(), 5))) {
        const fs::path log = parts.folder() / ("task-" + std::to_string(shard + 1) + ".log");
        warn(log.string() + ": " + lastLineOf(log));
    }
}

} // namespace

int submitCommand(const SubmitArguments& arguments) {
    const Experiment experiment = experimentOf(arguments.experiment).experiment;
    const Parts parts = partsFor(arguments, experiment);
    // The queue first: a task that ends in between is then seen in one of the two.
    const std::set<std::size_t> queued = arguments.print ? std::set<std::size_t>() : shardsInQueue(parts);
    const std::vector<std::size_t> missing = parts.missing();
    std::vector<std::size_t> wanted;
    std::ranges::set_difference(missing, queued, std::back_inserter(wanted));
    const std::string script = scriptFor(arguments, parts, wanted);
    if (wanted.empty() || arguments.print) {
        parts.open(experiment);
    }
    if (missing.empty()) {
        std::cerr << "All " << counted(parts.count(), "task") << " had finished, so nothing is submitted.\n";
        if (arguments.print) {
            return 0;
        }
    } else if (arguments.print) {
        std::cout << script;
        return 0;
    } else if (wanted.empty()) {
        std::cout << "The missing tasks are in the queue already: " << rangesOfShards(missing) << ".\n";
    } else if (!submitJob(parts, experiment, script, wanted)) {
        return 0;
    }
    if (!missing.empty() && !arguments.wait) {
        std::cout << "The last one to finish writes the result files. To watch them fill: crescendo "
                  << shellWord(arguments.folder) << '\n';
        return 0;
    }
    std::cout.flush();
    waitForQueue(parts);
    return mergeCommand({.folder = arguments.folder});
}

} // namespace crescendo::app
