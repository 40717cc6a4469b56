#pragma once

#include "core/methods/interface/method.h"

// The named methods. Each is a file in this folder, which describes it in a Method and is listed in
// catalogue.cpp. Most are recipes (estimators/recipe.h) of the parts in the folders below.
namespace crescendo {

const std::vector<Method>& methods();
/// Those that take a file of the user's.
const std::vector<Method>& ownMethods();
const Method* findMethod(std::string_view name);

/// The method that a [[run]] table names; throws a SettingError if there is none.
const Method& methodOf(const Settings& run, const Place& place);
/// Of a run that has been checked, so that no error needs a place.
const Method& methodOf(const Settings& run);

/// What a run is called; empty if it names no one method.
Method::Title titleOf(const Settings& run);

Method::Origin originOf(const Settings& run);

/// Whether the run aims at the minimum of F. One that does not is to be judged on the test rows.
bool minimisesObjective(const Settings& run);

/// As a run enters a comparison: with `step = "tune"`, unless it has no step, or stops on a certificate that
/// holds only at its own.
Settings withStepTuned(Settings run);

/// Checks one run without sweeps, its schedules included.
Options runOptions(const Settings& run, const Place& place, ConstantLookup constants = {});

MethodPlan planRun(const Problem& problem, const Settings& run, const Place& place,
                   const std::stop_token& stop = {}, FileSnapshot files = {});

} // namespace crescendo
