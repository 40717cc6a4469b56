#pragma once

#include "core/kernels/update.h"
#include "core/settings/options.h"

// An update rule says what a first-order method does with g = y + λw, whichever estimator and sampler made y:
// the step is w ← w − αp. Each rule is one file in this folder, and is listed in update_rule.cpp.
namespace crescendo {

struct UpdateRule {
    std::string name;
    std::string title;
    std::string summary;
    std::string formula;
    std::string source;
    Parameters parameters; ///< The keys that it adds to a run. Rules may share one.

    /// What `step = "auto"` becomes, given what it is for the method with plain updates.
    std::string stepFormula;
    double (*automaticStep)(double plainStep, const Options& options) = nullptr;

    /// Null for the plain rule, p = g, which every engine and kernel has built in.
    std::unique_ptr<kernels::Update> (*make)(const Options& options, std::size_t weights) = nullptr;

    bool minimisesObjective = true; ///< Otherwise it settles elsewhere than at the minimum of F.

    bool isPlain() const { return make == nullptr; }
};

/// UpdateRule::make for a rule that kernels::CoordinateUpdate takes, and that is made from the run's options.
template <class Rule>
std::unique_ptr<kernels::Update> byCoordinate(const Options& options, std::size_t weights) {
    if constexpr (std::is_constructible_v<Rule, const Options&>) {
        return std::make_unique<kernels::CoordinateUpdate<Rule>>(Rule(options), weights);
    } else {
        return std::make_unique<kernels::CoordinateUpdate<Rule>>(Rule(), weights);
    }
}

/// The first is the plain one.
const std::vector<UpdateRule>& updateRules();

/// The rule that a value of `update` names; the plain one for anything else.
const UpdateRule& updateRuleNamed(const Value& name);

/// The key `update`, and then the keys of all rules.
Parameters updateParameters();

} // namespace crescendo
