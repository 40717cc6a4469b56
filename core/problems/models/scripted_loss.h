#pragma once

#include "core/problems/models/models.h"

namespace crescendo {

/// Its name in Problem::Definition::model, as nothing is known of how it uses the weights.
inline constexpr const char* scriptedModel = "script";

/// Whether each batch is a call to Python, which makes small ones and the gradients of single rows slow.
inline bool isInPython(const Problem::Definition& problem) {
    return problem.model == scriptedModel || problem.model == torchModelName;
}

/// `loss = "python"`. It is a model and a loss in one, so only its name and keys are those of a LossKind.
const LossKind& scriptedLoss();

/// Throws a ScriptError if the script fails, or its gradient disagrees with finite differences.
std::shared_ptr<const Problem> makeScriptedProblem(Problem::Definition definition, const Dataset& data,
                                                   const Options& options, const std::stop_token& stop);

} // namespace crescendo
