#pragma once

#include "core/results/results.h"

#include <filesystem>

namespace crescendo {

/// All that a result folder can have from this program, apart from the parts of shards.
inline constexpr std::array resultFileNames{"trace.csv",     "summary.json", "results.crescendo",
                                            "samples.jsonl", "weights.csv",  "model.csv"};

/// Throws an InputError if writing results into the folder could replace or remove an input.
void refuseFolderWithInput(const Experiment& experiment, const std::filesystem::path& folder);

struct FolderOptions {
    /// Unless they are of only some parts, results replace any that the folder was waiting for.
    enum class Origin : std::uint8_t { WholeRun, SomeParts, AllParts };

    bool withWeights =
        false; ///< Adds weights.csv, and model.csv if the results know the units of their data.
    Origin origin = Origin::WholeRun;
};

/// Writes trace.csv, summary.json and results.crescendo into an existing folder, and samples.jsonl if the
/// rows were logged. The files change together, and those of earlier results go. Complete results that
/// unfinished ones would replace are moved into the subfolder "previous", which is then given.
std::optional<std::filesystem::path>
writeResultFiles(const Results& results, const std::filesystem::path& folder, FolderOptions options = {});

/// The final weights of every run that kept them, one to a line, with the names of their features.
std::string weightsCsv(const Results& results);

/// In the same form, but in the units of the user's file and with an offset; see LinearModel. Weights that
/// have no such units stay as they are.
std::string modelCsv(const Results& results);

} // namespace crescendo
