#pragma once

#include "core/results/results.h"

#include <filesystem>

namespace crescendo {

/// All that a result folder can have from this program, apart from the parts of shards.
inline constexpr std::array resultFileNames{"trace.csv",     "summary.json", "results.crescendo",
                                            "samples.jsonl", "weights.csv",  "model.csv"};

/// Throws an InputError if writing results into the folder could replace or remove an input.
void refuseFolderWithInput(const Experiment& experiment, const std::filesystem::path& folder);

/// Final results replace any parts that the folder was waiting for.
enum class Extent : std::uint8_t { SoFar, Final };

/// Writes trace.csv, summary.json and results.crescendo into an existing folder, and samples.jsonl if the
/// rows were logged. Each file is replaced whole or not at all.
void writeResultFiles(const Results& results, const std::filesystem::path& folder,
                      Extent extent = Extent::Final);

/// The final weights of every run that kept them, one to a line, with the names of their features.
std::string weightsCsv(const Results& results);

/// In the same form, but in the units of the user's file and with an offset; see LinearModel. Weights that
/// have no such units stay as they are.
std::string modelCsv(const Results& results);

} // namespace crescendo
