#pragma once

#include "core/experiment/experiment.h"
#include "core/settings/quantities.h"

#include <array>
#include <filesystem>
#include <optional>

// An experiment with a table [logs] has no data and no problem. Its curves are the groups of runs that other
// programs have logged.
namespace crescendo {

/// What logged runs can be plotted against and judged at.
struct LogAxis {
    Quantity quantity;
    const char* word; ///< As `against` has it.
    const char* title;
};

inline constexpr std::array<LogAxis, 4> logAxes{{{Quantity::Iteration, "steps", "Steps"},
                                                 {Quantity::Passes, "epochs", "Epochs"},
                                                 {Quantity::Gradients, "examples", "Examples"},
                                                 {Quantity::Seconds, "seconds", "Seconds"}}};

/// Computed gradients count as examples too.
const LogAxis& logAxisOf(Quantity quantity);

/// Such as "at step 99" or "after 12 epochs".
std::string positionInWords(Quantity axis, double position);

const Parameters& logParameters();

/// The table [logs]. What is not set is chosen once the logs have been read.
struct LogQuery {
    std::vector<std::filesystem::path> paths;
    std::string pattern;
    std::string metric;
    std::optional<bool> higherIsBetter;
    std::optional<Quantity> axis;
    bool takesBest = false;
};

/// Throws a SettingError if the table is wrong.
LogQuery logQueryOf(const Settings& logs);

/// Throws a SettingError at whatever only goes with data and a problem.
void refuseWhatLogsLack(const Experiment& experiment);

Experiment experimentOfLogs(const std::vector<std::string>& paths);

/// With one [[run]] for each group and no other. Those that it has keep their order and their looks.
Experiment withGroups(Experiment experiment, const std::vector<std::string>& groups);

} // namespace crescendo
