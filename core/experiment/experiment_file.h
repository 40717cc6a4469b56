#pragma once

#include "core/data/checksum.h"
#include "core/experiment/experiment.h"

#include <filesystem>
#include <map>

namespace crescendo {

/// An experiment with the lines that its settings came from.
struct ExperimentFile {
    std::string name;
    Experiment experiment;
    std::map<Place, std::size_t> lines;
    FileChecksums checksums; ///< Of the data files when it was saved.

    /// A key that is not in the file has no line, so the table around it stands in.
    std::optional<std::size_t> lineOf(const Place& place) const;

    /// The error's message, after the file's name and the line if it concerns a setting.
    std::string explain(const std::exception& error) const;

    /// A warning for each file that is no longer as it was when the experiment was saved. `present` has the
    /// checksums of the data that were read.
    std::vector<std::string> changesIn(FileChecksums present) const;

    /// The data files that do not exist.
    std::vector<std::string> missingFiles() const;

    /// Takes `found` in place of a missing file, and looks beside it for the other missing ones whose names
    /// are unique.
    void relocate(const std::string& missing, const std::filesystem::path& found);
};

/// Parses and validates. Relative paths start at `folder`. Faults throw an InputError that gives the line.
ExperimentFile parseExperiment(std::string_view text, const std::string& name,
                               const std::filesystem::path& folder);
ExperimentFile readExperiment(const std::filesystem::path& path);

/// From "key=value" on a command line, where text needs no quotes.
Settings::Entry parseSetting(const std::string& text);

/// Each is such as "budget.passes=5"; with no value it restores the default. Validates the result.
void applySettings(Experiment& experiment, const std::vector<std::string>& settings);

/// As TOML, with nearby paths relative to `folder`, and those of the checksums that concern its data files.
std::string formatExperiment(Experiment experiment, const std::filesystem::path& folder,
                             const FileChecksums& checksums = {});
/// Keeps the comments of the file `earlier`, if there is one.
void writeExperiment(const Experiment& experiment, const std::filesystem::path& path,
                     const FileChecksums& checksums = {}, const std::filesystem::path& earlier = {});

} // namespace crescendo
