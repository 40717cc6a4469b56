#pragma once

#include "core/methods/estimators/first_order.h"

// What a first-order method has to do with PyTorch.
namespace crescendo {

/// `optimizer` and `parameters`.
Parameters optimizerParameters();

/// Whether the run names a class of PyTorch's in place of an update rule.
bool namesOptimizer(const Options& options);

/// Refuses those keys where they cannot apply, and sets the engine's `optimizer` for a PyTorch model.
void useOptimizer(FirstOrderSetup& setup);

/// If it is for a PyTorch model, says so in the plan.
void reviewForTorch(const Problem& problem, MethodPlan& plan);

} // namespace crescendo
