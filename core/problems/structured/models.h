#pragma once

#include "core/data/dataset.h"
#include "core/problems/problem.h"

// On sentences, images and shots the model and the loss are one, and the data say which it is.
namespace crescendo {

struct StructuredKind {
    std::string name;
    std::string formula;
    std::string source;
    std::string needs;       ///< Where its data come from.
    std::string noIntercept; ///< Why it takes none.
    bool convex = true;
    bool classifies = true;

    /// Completes the definition with its estimate of L.
    std::shared_ptr<const Problem> (*make)(Problem::Definition definition,
                                           std::shared_ptr<const Dataset> data,
                                           const std::stop_token& stop) = nullptr;
};

const std::vector<StructuredKind>& structuredKinds();

/// StructuredKind::make for a class of problem.
template <class Model>
std::shared_ptr<const Problem> makeStructured(Problem::Definition definition,
                                              std::shared_ptr<const Dataset> data,
                                              const std::stop_token& stop) {
    return std::make_shared<Model>(std::move(definition), std::move(data), stop);
}

} // namespace crescendo
