#include "core/run/loading.h"

#include "core/data/checksum.h"
#include "core/data/loading/load.h"
#include "core/data/readers/read_files.h"
#include "core/problems/models/make_problem.h"

namespace crescendo {
namespace {

LoadedCase load(const CaseSpec& spec, const std::vector<LoadedCase>& known, const Monitor& monitor) {
    LoadedCase loaded{spec};
    for (const LoadedCase& other : known) {
        if (other.spec == spec) {
            return other;
        }
        if (other.spec.data == spec.data && other.spec.seed == spec.seed) {
            loaded.dataset = other.dataset;
            loaded.files = other.files;
        }
    }
    if (!loaded.dataset) {
        loaded.dataset = loadDataset(spec.data, spec.seed, monitor);
        for (const char* key : pathKeys) {
            if (const Value& path = spec.data[key]; path.isText()) {
                loaded.files[path.text()] = checksumOfFile(path.text(), monitor.stop);
            }
        }
    }
    loaded.problem = makeProblem(loaded.dataset, spec.problem, monitor.stop);
    return loaded;
}

} // namespace

Loading::Loading(Scheduler& scheduler, const Experiment& experiment, std::vector<LoadedCase> known)
    : specs_(casesOf(experiment)) {
    auto work = [shared = shared_, specs = specs_, cases = experiment.cases, known = std::move(known),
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
