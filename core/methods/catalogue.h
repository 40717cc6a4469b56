#pragma once

#include "core/methods/interface/solver.h"
#include "core/settings/options.h"

namespace crescendo {

/// All that is known about a method. Forms, validation, `crescendo methods` and the tests work from this.
struct Method {
    /// A well-known form of the method, under the name that its paper gives it.
    struct Preset {
        std::string title;
        std::string summary;
        Settings settings;
    };

    /// What the sizes of its schedule are.
    enum class ScheduleUse : std::uint8_t { Batch, NewRows, Sample, Anchor };

    std::string name;
    std::string title;
    std::string family;
    std::string summary;
    std::string formula;
    std::string source;
    Parameters parameters; ///< In the catalogue these include the keys that every run has.
    std::vector<Preset> presets;
    ScheduleUse scheduleUse = ScheduleUse::Batch;

    /// For a method whose forms have names of their own, such as "EGR-exp"; otherwise null.
    std::string (*titleFor)(const Settings& run) = nullptr;

    /// Throws a SettingError if the options do not suit the problem.
    MethodPlan (*plan)(const Problem& problem, const Options& options) = nullptr;
};

const std::vector<Method>& methods();
const Method* findMethod(std::string_view name);

/// The method that a [[run]] table names; throws a SettingError if there is none.
const Method& methodOf(const Settings& run, const Place& place);

/// Checks one run without sweeps, its schedules included.
Options runOptions(const Settings& run, const Place& place, ConstantLookup constants = {});

MethodPlan planRun(const Problem& problem, const Settings& run, const Place& place,
                   const std::stop_token& stop = {});

} // namespace crescendo
