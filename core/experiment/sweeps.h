#pragma once

#include "core/experiment/experiment.h"

#include <optional>

namespace crescendo {

/// What a tuning goes by. To a trial, the validation rows are its problem's test rows.
enum class TuningValue : std::uint8_t { Objective, TestLoss, ValidationLoss };

/// As `tune_for` has it, such as "test-loss".
std::string keyOfTuningValue(TuningValue value);

/// Such as "test loss".
std::string nameOfTuningValue(TuningValue value);

inline constexpr std::size_t mostRunsInExperiment = 10'000;
/// Of all runs on all cases together. Each holds its trace in memory.
inline constexpr std::size_t mostRepeatsInExperiment = 1'000'000;

/// One combination of the lists in a [[run]] table.
struct Member {
    Settings settings;  ///< For its method: no lists, and nothing about appearance.
    std::string detail; ///< The swept values, such as "batch=10"; empty if there is no sweep.
    /// For each setting that is tuned: how many places its value lies from the usual one in the grid.
    std::vector<int> position;

    // What the settings ask of the code that runs and tunes all methods.
    std::optional<double> step; ///< If it is given as a number.
    bool tunesStep = false;
    TuningValue tunesFor = TuningValue::Objective;
    std::optional<std::size_t> tuningSeeds;
    bool mayShareRows = true; ///< With the members that differ from it only in their steps.

    /// From settings that have been checked.
    static Member from(Settings settings, std::string detail = {});

    /// The same with that setting changed.
    Member with(const std::string& key, const Value& value) const;
    bool doesTheSameAs(const Member& other) const {
        return settings == other.settings && position == other.position;
    }
};

/// One line of the comparison.
struct CurveSpec {
    std::string label;
    std::size_t run = 0;     ///< Which [[run]] it comes from.
    std::size_t member = 0;  ///< Its place among that run's curves,
    std::size_t members = 1; ///< and their number.

    /// One member, or all that compete: for keep = "best", and for tuned settings.
    std::vector<Member> candidates;
    std::optional<double> target; ///< For a batch size that is probed, in place of the comparison's.

    /// The first whose tuned settings have their usual values.
    const Member& usualCandidate() const;
};

/// The name of a run that has no label, such as "EGR-exp".
std::string defaultLabel(const Settings& run);

/// Expands sweeps, checks every member, and gives each curve a label of its own.
std::vector<CurveSpec> expandRuns(const Experiment& experiment);

} // namespace crescendo
