#pragma once

#include "core/methods/interface/solver.h"
#include "core/methods/interface/theory.h"
#include "core/schedules/schedule.h"

namespace crescendo {

/// All that is known about a method. Forms, validation, `crescendo methods`, the plots of bounds and
/// schedules and the tests work from this, so that none of them needs to know a method by name. Only `plan`
/// is required to do anything; how the solver that it starts gets its iterates is the method's own affair.
struct Method {
    /// An entry of the picker: a well-known form of the method. In the catalogue, texts left empty are the
    /// method's own.
    struct Preset {
        std::string title;
        std::string summary;
        Settings settings;
        std::string formula;
        std::string source;
        std::string family;
    };

    /// A setting that other methods take, and why it makes no sense here.
    struct Exclusion {
        std::string key;
        std::string word; ///< Empty for any value.
        std::string reason;
    };

    /// What a run is called, such as "EGR-exp".
    struct Title {
        std::string text;
        bool namesScheduleKind = false;
    };

    /// Where its curves come from, which results point out.
    enum class Origin : std::uint8_t { BuiltIn, Script, Recording, Log };

    std::string name;
    std::string title;
    std::string family;
    std::string summary;
    std::string formula;
    std::string source;
    Parameters parameters;       ///< In the catalogue these include the keys that every run has.
    std::vector<Preset> presets; ///< In the catalogue there is at least one.
    std::vector<Exclusion> exclusions;
    std::string whyNoL1; ///< Empty if it takes an L1 penalty.
    bool needsHessian = false;
    bool takesTorchModels =
        false; ///< Whether all that it needs of a model is steps along batches' gradients.

    /// How its sizes grow, for whoever groups runs or proposes schedules.
    struct Growth {
        std::string otherForm; ///< If it takes no schedule, its relative that does; often empty.
        bool keepsBatchesSmall =
            false; ///< Otherwise its schedule gives a sample, which should end with all rows.
        bool alwaysAddsRows = false; ///< Whether its sample grows even under a constant schedule.
    };
    Growth growth;

    Origin origin = Origin::BuiltIn;

    bool stepFollowsRule =
        false; ///< Whether its automatic step changes on the way, so that no number replaces it.

    /// Null if all its runs have the method's title.
    std::function<Title(const Settings& run)> titleFor;

    /// Null if none is known.
    Bounds (*bounds)(const Derivation& run) = nullptr;
    bool boundsNeedVariance = false; ///< Then it is measured whenever bounds are drawn.

    /// Throws a SettingError if the options do not suit the problem.
    std::function<MethodPlan(const Problem& problem, const Options& options)> plan;
};

/// The headings of the picker.
namespace family {
inline constexpr const char* growing = "Growing samples";
inline constexpr const char* table = "Gradient tables";
inline constexpr const char* anchored = "Anchored gradients";
inline constexpr const char* updates = "Update rules";
inline constexpr const char* baseline = "Baselines";
inline constexpr std::array inOrder{growing, table, anchored, updates, baseline};
} // namespace family

} // namespace crescendo
