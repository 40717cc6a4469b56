#include "core/run/loading.h"

#include "core/data/checksum.h"
#include "core/data/loading/load.h"
#include "core/data/readers/read_files.h"
#include "core/problems/models/make_problem.h"
#include "core/scripts/local_modules.h"
#include "core/setup/advice.h"

namespace crescendo {
namespace {

/// A pipe cannot be read twice, so it never counts as changed.
std::string stampOfFiles(const Settings& data) {
    std::string stamp;
    for (const char* key : pathKeys) {
        std::error_code ignored;
        if (const Value& path = data[key];
            path.isText() && std::filesystem::is_regular_file(path.text(), ignored)) {
            const auto written =
                std::filesystem::last_write_time(path.text(), ignored).time_since_epoch().count();
            stamp += std::to_string(written) + " " +
                     std::to_string(std::filesystem::file_size(path.text(), ignored)) + ";";
        }
    }
    return stamp;
}

/// Data whose files are gone stay in use.
bool isUnchanged(const std::string& earlier, const std::string& now) {
    return now == earlier || now.empty();
}

Settings keyOfProblem(const Settings& problem) {
    return withPathsChanged(problem, runPathKeys, checksumWithLocalModules);
}

/// Gives the known logs themselves if neither their files nor their settings have changed.
LoadedCase loadLogs(const CaseSpec& spec, const std::vector<LoadedCase>& known, const Monitor& monitor) {
    const LogQuery query = logQueryOf(spec.logs);
    std::vector<LogSource> sources = findLogSources(query.paths, monitor);
    const LogFolder* earlier = !known.empty() && known[0].logs ? known[0].logs->folder.get() : nullptr;
    if (earlier != nullptr && known[0].spec == spec && earlier->sources() == sources) {
        return known[0];
    }
    auto folder = std::make_shared<const LogFolder>(std::move(sources), earlier, monitor);
    return {.spec = spec,
            .logs = std::make_shared<const LoggedRuns>(loggedRunsOf(query, std::move(folder), monitor.stop))};
}

LoadedCase load(const CaseSpec& spec, const std::vector<LoadedCase>& known, const Monitor& monitor) {
    if (!spec.logs.entries().empty()) {
        return loadLogs(spec, known, monitor);
    }
    LoadedCase loaded{.spec = spec, .stamp = stampOfFiles(spec.data)};
    loaded.problemKey = withPathsChanged(spec.problem, runPathKeys, [&](const std::string& script) {
        ScriptSnapshot snapshot = snapshotOfScript(script);
        loaded.scripts = std::move(snapshot.files);
        return snapshot.checksum;
    });
    for (const LoadedCase& other : known) {
        if (!isUnchanged(other.stamp, loaded.stamp)) {
            continue;
        }
        if (other.spec == spec && other.problemKey == loaded.problemKey) {
            return other;
        }
        if (other.spec.data == spec.data && other.spec.seed == spec.seed) {
            loaded.dataset = other.dataset;
            loaded.files = other.files;
        }
    }
    if (!loaded.dataset) {
        const std::shared_ptr<const Dataset> data = loadDataset(spec.data, spec.seed, monitor);
        loaded.dataset = withClaim(data, MemoryClaim::Use::Data, bytesOf(*data));
        for (const char* key : pathKeys) {
            if (const Value& path = spec.data[key]; path.isText()) {
                loaded.files[path.text()] = checksumOfFile(path.text(), monitor.stop);
            }
        }
    }
    loaded.problem = makeProblem(loaded.dataset, spec.problem, monitor.stop, loaded.scripts);
    loaded.advice = adviceOn(spec, *loaded.dataset, loaded.problem->definition());
    return loaded;
}

} // namespace

bool LoadedCase::isCurrentFor(const CaseSpec& wanted) const {
    return spec == wanted && problemKey == keyOfProblem(spec.problem) &&
           isUnchanged(stamp, stampOfFiles(spec.data));
}

std::shared_ptr<const Problem> LoadedCase::redrawn(std::uint64_t seed, bool testsOnValidationRows,
                                                   const std::stop_token& stop) const {
    Settings keys = spec.data;
    if (testsOnValidationRows) {
        keys.set("test_on", "validation");
    }
    std::shared_ptr<const Dataset> data = loadDataset(keys, seed, {stop});
    for (const auto& [path, checksum] : files) {
        if (checksumOfFile(path, stop) != checksum) {
            throw InputError(path + ": the file has changed since the runs began; run the experiment again");
        }
    }
    return makeProblem(std::move(data), spec.problem, stop, scripts);
}

Loading::Loading(Scheduler& scheduler, const Plan& plan, std::vector<LoadedCase> known) : specs_(plan.cases) {
    auto work = [shared = shared_, specs = specs_, cases = plan.experiment.cases, known = std::move(known),
                 stop = stop_.get_token()]() mutable {
        for (const CaseSpec& spec : specs) {
            const auto report = [&](double share) {
                shared->progress = (real(shared->cases.size()) + share) / real(specs.size());
            };
            try {
                known.push_back(load(spec, known, {stop, report}));
            } catch (const SettingError& error) {
                throw placedInCase(error, cases, shared->cases.size());
            }
            shared->cases.push_back(known.back());
        }
        shared->finished = true;
    };
    scheduler.submit(
        makeTask(stop_.get_token(), std::move(work), [shared = shared_](const std::exception_ptr& error) {
            shared->failure = error;
            shared->finished = true;
        }));
}

const std::vector<LoadedCase>& Loading::result() const {
    if (shared_->failure) {
        std::rethrow_exception(shared_->failure);
    }
    return shared_->cases;
}

} // namespace crescendo
