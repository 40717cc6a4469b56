#pragma once

#include "core/problems/models/models.h"

namespace crescendo {

/// Its name in Problem::Definition::model, as nothing is known of how it uses the weights.
inline constexpr const char* scriptedModel = "script";

/// `loss = "python"`. It is a model and a loss in one, so only its name and keys are those of a LossKind.
const LossKind& scriptedLoss();

/// Throws a ScriptError if the script fails, or its gradient disagrees with finite differences.
std::shared_ptr<const Problem> makeScriptedProblem(Problem::Definition definition, const Dataset& data,
                                                   const Options& options, const std::stop_token& stop);

} // namespace crescendo
