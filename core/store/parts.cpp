#include "core/store/parts.h"

#include "core/data/checksum.h"
#include "core/experiment/cases.h"
#include "core/experiment/experiment_file.h"
#include "core/scripts/local_modules.h"
#include "core/store/archive.h"
#include "core/store/stored_work.h"
#include "core/support/files.h"
#include "core/support/text.h"

namespace crescendo {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t hashLength = 12;

fs::path markerIn(const fs::path& resultFolder) {
    return resultFolder / "parts" / "open";
}

/// Names the parts that the folder's result files were made from.
fs::path mergedMarkerIn(const fs::path& resultFolder) {
    return resultFolder / "parts" / "merged";
}

bool isThere(const fs::path& path) {
    std::error_code ignored;
    return fs::exists(path, ignored);
}

void writeUnlessSame(const fs::path& path, const std::string& text) {
    std::error_code ignored;
    if (fs::file_size(path, ignored) != text.size() || readWhole(path, text.size()) != text) {
        writeAtomically(path, text);
    }
}

/// The N of "HASH-N", or 0.
std::size_t countIn(const std::string& name) {
    const double count = parseNumber(name.substr(std::min(name.size(), hashLength + 1))).value_or(0);
    return count >= 1 && count <= mostShards ? static_cast<std::size_t>(count) : 0;
}

/// Data files count by their content, so machines may keep them in different places.
std::string hashOfWork(Experiment experiment, bool keepsWeights) {
    changePaths(experiment,
                [](const std::string& path) { return checksumOfFile(path) + checksumOfLocalModules(path); });
    return checksumOf(formatExperiment(experiment, {}) + std::to_string(numericsVersion) +
                      (keepsWeights ? " weights" : ""))
        .substr(0, hashLength);
}

/// Takes over the repeats that have ended.
void mergeCurves(std::vector<Curve>& merged, const std::vector<Curve>& part) {
    for (std::size_t c = 0; c < part.size(); ++c) {
        const CurveResult* own = part[c].result.get();
        if (own == nullptr || !(own->complete() || std::ranges::any_of(own->repeats, &RunResult::complete))) {
            continue;
        }
        CurveResult result = *own;
        for (std::size_t r = 0; r < result.repeats.size(); ++r) {
            if (!result.repeats[r].complete()) {
                result.repeats[r] = merged[c].result ? merged[c].result->repeats.at(r) : RunResult();
            }
        }
        result.state = RunState::Running; // That of the part was of its own repeats alone.
        result.followRepeats();
        merged[c].result = std::make_shared<const CurveResult>(std::move(result));
    }
}

void mergeCase(CaseResults& merged, const CaseResults& part) {
    if (part.optimum && (!merged.optimum || part.optimum->detail >= merged.optimum->detail)) {
        merged.optimum = part.optimum;
        merged.definition = part.definition;
    }
    if (part.data.scaling) {
        merged.data.scaling = part.data.scaling;
    }
    mergeCurves(merged.curves, part.curves);
    mergeCurves(merged.stepProbes, part.stepProbes);
    mergeCurves(merged.growthProbes, part.growthProbes);
    mergeCurves(merged.batchProbes, part.batchProbes);
}

std::vector<CaseResults> withoutRuns(std::vector<CaseResults> cases) {
    for (CaseResults& one : cases) {
        for (std::vector<Curve>* curves : one.curveLists()) {
            for (Curve& curve : *curves) {
                curve.result = nullptr;
            }
        }
    }
    return cases;
}

} // namespace

Parts::Parts(fs::path resultFolder, std::string hash, std::size_t count)
    : resultFolder_(std::move(resultFolder)), hash_(std::move(hash)), count_(count) {}

Parts::Parts(fs::path resultFolder, const Experiment& experiment, bool keepsWeights, std::size_t count)
    : Parts(std::move(resultFolder), hashOfWork(experiment, keepsWeights), count) {
    if (experiment.isOfLogs()) {
        throw InputError("logs are only read, so there is no work to divide");
    }
}

std::optional<Parts> Parts::namedIn(const fs::path& resultFolder, const fs::path& marker) {
    std::string name;
    try {
        name = trimmed(readWhole(marker, 100));
    } catch (const InputError&) {
        if (isThere(marker)) {
            throw;
        }
        return std::nullopt;
    }

    if (name.find_first_not_of("0123456789abcdef-") != std::string::npos || countIn(name) == 0) {
        throw InputError(marker.string() + ": the file is damaged; submit the experiment again");
    }
    return Parts(resultFolder, name.substr(0, hashLength), countIn(name));
}

std::optional<Parts> Parts::openIn(const fs::path& resultFolder) {
    return namedIn(resultFolder, markerIn(resultFolder));
}

void Parts::closeIn(const fs::path& resultFolder, bool wereMerged) {
    std::error_code ignored;
    if (wereMerged) {
        fs::rename(markerIn(resultFolder), mergedMarkerIn(resultFolder), ignored);
    } else {
        fs::remove(markerIn(resultFolder), ignored);
        fs::remove(mergedMarkerIn(resultFolder), ignored);
    }
}

bool Parts::reopenIfDamaged(const fs::path& resultFolder) {
    if (isThere(markerIn(resultFolder)) || isWholeArchive(resultFolder / archiveName)) {
        return false;
    }
    const std::optional<Parts> merged = namedIn(resultFolder, mergedMarkerIn(resultFolder));
    if (!merged || !merged->missing().empty()) {
        return false;
    }
    writeAtomically(markerIn(resultFolder), merged->name() + "\n");
    return true;
}

Parts Parts::asDividedBefore() const {
    Parts latest = *this;
    auto opened = fs::file_time_type::min();
    std::error_code ignored;
    for (const fs::directory_entry& entry : fs::directory_iterator(resultFolder_ / "parts", ignored)) {
        const std::string name = entry.path().filename().string();
        const Parts other(resultFolder_, hash_, countIn(name));
        if (const auto time = fs::last_write_time(other.experimentPath(), ignored);
            name == other.name() && time > opened) {
            latest = other;
            opened = time;
        }
    }
    return latest;
}

void Parts::join(const Experiment& experiment) const {
    makeFolder(folder());
    writeUnlessSame(experimentPath(), formatExperiment(experiment, fs::absolute(folder())));
}

void Parts::open(const Experiment& experiment) const {
    join(experiment);
    std::error_code ignored;
    fs::last_write_time(experimentPath(), fs::file_time_type::clock::now(),
                        ignored); // For asDividedBefore().
    writeUnlessSame(markerIn(resultFolder_), name() + "\n");
}

fs::path Parts::pathOf(std::size_t shard, bool complete) const {
    return folder() / (std::to_string(shard + 1) + (complete ? ".crescendo" : ".unfinished"));
}

void Parts::write(std::size_t shard, const Results& results, bool complete) const {
    writeAtomically(pathOf(shard, complete), toArchive(results, fs::absolute(folder())));
    if (std::error_code ignored; complete) {
        fs::remove(pathOf(shard, false), ignored);
    }
}

bool Parts::allExist() const {
    std::size_t shard = 0;
    while (shard < count_ && isThere(pathOf(shard, true))) {
        ++shard;
    }
    return shard == count_;
}

std::vector<std::size_t> Parts::missing() const {
    std::vector<std::size_t> shards;
    for (std::size_t shard = 0; shard < count_; ++shard) {
        if (!isWholeArchive(pathOf(shard, true))) {
            shards.push_back(shard);
        }
    }
    return shards;
}

Results Parts::merged(const std::stop_token& stop) const {
    Results all{planOf(readExperiment(experimentPath()).experiment)};
    for (std::size_t shard = 0; shard < count_; ++shard) {
        throwIfStopped(stop);
        const fs::path path = pathOf(shard, isWholeArchive(pathOf(shard, true)));
        Results part;
        try {
            part = readArchive(path);
        } catch (const InputError&) {
            if (path == pathOf(shard, true)) {
                throw;
            }
            continue; // It has not begun, or has just ended.
        }
        if (all.cases.empty()) {
            all = {part.plan, withoutRuns(part.cases), part.maker};
        }
        for (std::size_t c = 0; c < all.cases.size(); ++c) {
            if (part.cases.at(c).data.checksum != all.cases[c].data.checksum ||
                part.cases[c].curves.size() != all.cases[c].curves.size()) {
                throw InputError(path.string() + ": made from other data than the parts before it; remove " +
                                 folder().string() + " and run again");
            }
            mergeCase(all.cases[c], part.cases[c]);
        }
    }
    return all;
}

std::string rangesOfShards(const std::vector<std::size_t>& shards) {
    std::vector<std::string> ranges;
    for (std::size_t first = 0, last = 0; first < shards.size(); first = ++last) {
        while (last + 1 < shards.size() && shards[last + 1] == shards[last] + 1) {
            ++last;
        }
        ranges.push_back(std::to_string(shards[first] + 1) +
                         (last > first ? "-" + std::to_string(shards[last] + 1) : ""));
    }
    return joined(ranges, ",");
}

FolderContents readResultFolder(const fs::path& folder, const std::stop_token& stop) {
    if (const std::optional<Parts> parts = Parts::openIn(folder)) {
        // In this order, so that nothing counts as there that the results lack.
        std::vector<std::size_t> missing = parts->missing();
        return {parts->merged(stop), parts->count(), std::move(missing)};
    }
    if (!isThere(folder / archiveName)) {
        throw InputError(folder.string() + ": this is not a result folder, because it has no " + archiveName);
    }
    return {readArchive(folder / archiveName)};
}

bool isResultFolder(const fs::path& folder) {
    return isThere(folder / archiveName) || isThere(folder / "parts" / "open");
}

std::string stampOfResultFolder(const fs::path& folder) {
    std::error_code ignored;
    const auto timeOf = [&](const fs::path& path) {
        return " " + std::to_string(fs::last_write_time(path, ignored).time_since_epoch().count());
    };
    const std::optional<Parts> parts = Parts::openIn(folder);
    std::string stamp = parts ? parts->name() : timeOf(folder / archiveName);
    for (fs::directory_iterator file(parts ? parts->folder() : fs::path(), ignored), end; file != end;
         file.increment(ignored)) {
        stamp += file->path().filename().string() + timeOf(file->path());
    }
    return checksumOf(stamp);
}

} // namespace crescendo
