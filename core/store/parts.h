#pragma once

#include "core/results/results.h"

#include <filesystem>
#include <stop_token>

namespace crescendo {

/// The results of one experiment's shards, inside a result folder:
///
///     parts/open                    names the folder below until the parts have been merged
/// parts/jobs                    what has been submitted to Slurm
///     parts/store/                  finished work, for shards that start again
///     parts/HASH-N/experiment.toml  as it was when it was divided among N shards
///     parts/HASH-N/I.unfinished     what shard I has so far
///     parts/HASH-N/I.crescendo      its complete results
///
/// HASH covers the experiment and the content of its data files, so parts that do not belong together never
/// meet.
class Parts {
public:
    /// Only works out the names; nothing is written.
    Parts(std::filesystem::path resultFolder, const Experiment& experiment, bool keepsWeights,
          std::size_t count);

    /// Those that the folder is waiting for, if any.
    static std::optional<Parts> openIn(const std::filesystem::path& resultFolder);

    /// Lets the folder's own result files stand for it again, and notes whether they were made from the
    /// parts.
    static void closeIn(const std::filesystem::path& resultFolder, bool wereMerged);

    /// Opens again the parts that were merged into the folder's result files, if those are damaged and the
    /// parts are whole. Tells whether it has.
    static bool reopenIfDamaged(const std::filesystem::path& resultFolder);

    /// The parts of the same work that were opened last, whatever their number; these if there are none.
    Parts asDividedBefore() const;

    /// Makes the folder, with the experiment in it.
    void join(const Experiment& experiment) const;

    /// Also marks these parts as the awaited ones. Neither replaces a file that is as it should be, since on
    /// NFS that can make it vanish for a task that is reading it.
    void open(const Experiment& experiment) const;

    std::size_t count() const { return count_; }
    std::string name() const { return hash_ + "-" + std::to_string(count_); }
    const std::filesystem::path& resultFolder() const { return resultFolder_; }
    std::filesystem::path folder() const { return resultFolder_ / "parts" / name(); }
    std::filesystem::path experimentPath() const { return folder() / "experiment.toml"; }
    std::filesystem::path storeFolder() const { return resultFolder_ / "parts" / "store"; }

    /// Shards count from 0 here, and from 1 in the names of files.
    void write(std::size_t shard, const Results& results, bool complete) const;

    /// Quick, because it does not look inside the files.
    bool allExist() const;

    /// The shards whose complete results are absent or damaged.
    std::vector<std::size_t> missing() const;

    /// The runs that have ended, from all parts. There are no cases until some shard has reported.
    Results merged(const std::stop_token& stop = {}) const;

private:
    Parts(std::filesystem::path resultFolder, std::string hash, std::size_t count);
    static std::optional<Parts> namedIn(const std::filesystem::path& resultFolder,
                                        const std::filesystem::path& marker);
    std::filesystem::path pathOf(std::size_t shard, bool complete) const;

    std::filesystem::path resultFolder_;
    std::string hash_;
    std::size_t count_;
};

inline constexpr std::size_t mostShards = 100'000;

/// Rising shards, counted from 1 as in "1-3,7".
std::string rangesOfShards(const std::vector<std::size_t>& shards);

struct FolderContents {
    Results results;
    std::size_t parts = 0; ///< 0 unless shards are filling the folder.
    std::vector<std::size_t> missing;
};

/// The merged parts while there are open ones, and otherwise the folder's archive. Throws an InputError if it
/// has neither.
FolderContents readResultFolder(const std::filesystem::path& folder, const std::stop_token& stop = {});

/// Whether it has an archive, or parts that are awaited.
bool isResultFolder(const std::filesystem::path& folder);

/// Changes whenever readResultFolder() may give something new, and is much quicker.
std::string stampOfResultFolder(const std::filesystem::path& folder);

} // namespace crescendo
