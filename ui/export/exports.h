#pragma once

#include "core/results/results.h"

#include <filesystem>

namespace crescendo::ui {

enum class ExportKind : std::uint8_t { Figure, Series, Table, Across, Model, Report };

struct ExportFormat {
    std::string suffix; ///< With its dot.
    std::string description;
};
std::vector<ExportFormat> formatsOf(ExportKind kind);

///  Throws an InputError unless the name ends as one of the kind's formats does.
void checkExportName(ExportKind kind, const std::filesystem::path& path);

///  Writes the file whole or not at all, in the format that its name gives. It works on any thread, but
///  figures and reports need a QGuiApplication. Gives a warning for each panel of a figure that is empty.
std::vector<std::string> exportTo(ExportKind kind, const Results& results, const std::filesystem::path& path,
                                  const std::stop_token& stop = {});

using ExportList = std::vector<std::pair<ExportKind, std::filesystem::path>>;

///  For the command line: makes a QGuiApplication that needs no display, if there is any need for one.
std::vector<std::string> exportWithoutDisplay(const Results& results, const ExportList& exports);

/// Writes one curve's settings, with whatever was tuned filled in, as an experiment at `path`, and the model
/// of its first repeat beside it. Gives the model's path; empty if the run kept no weights.
std::filesystem::path exportCurve(const Results& results, std::size_t caseIndex, std::size_t curve,
                                  const std::filesystem::path& path);

} // namespace crescendo::ui
