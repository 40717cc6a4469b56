#pragma once

#include "core/results/results.h"

namespace crescendo {

/// Weights in the units of the user's file: the score of a row x for a class is xᵀweights + offset.
struct LinearModel {
    std::vector<Vector> weights; ///< For each class, or one list.
    Vector offsets;
    bool onUnitRows = false; ///< x must first be divided by its length.
};

/// Undoes the scaling of the columns. Nothing if the model is not linear in them.
std::optional<LinearModel> linearModelOf(const CaseResults& results, const Vector& weights);

} // namespace crescendo
