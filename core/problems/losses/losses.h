#pragma once

#include "core/data/dataset.h"
#include "core/kernels/loss.h"
#include "core/settings/options.h"

// The losses that compare a model's scores with a row's label. Each is one file in this folder, which holds
// its formula, its keys and its description, and is listed in losses.cpp.
namespace crescendo {

using kernels::Loss;
using kernels::ScalarLoss;

/// What a loss takes labels for.
enum class Labels : std::uint8_t {
    Numbers,    ///< Themselves; two text labels become ±1.
    TwoClasses, ///< +1 for the greater label, and −1 for the other.
    Classes,    ///< The position among the classes. The model has a score for each.
};

struct LossKind {
    std::string name;
    std::string formula;
    std::string source;
    Labels labels = Labels::Numbers;
    Parameters parameters; ///< The keys that it adds to [problem].
    std::shared_ptr<const Loss> (*make)(const Options& problem) = nullptr;
};

/// The first that takes each kind of labels is the default for it.
const std::vector<LossKind>& lossKinds();

/// What `loss = "auto"` means for rows of features.
const LossKind& usualLoss(const Dataset& data);

/// A loss, and each row's label in the form that it takes.
struct Targets {
    std::shared_ptr<const Loss> loss;
    Vector train;
    Vector test;
    std::size_t scores = 1; ///< How many the model must give for a row.
    bool classifies = false;
};

/// Throws an InputError if the labels do not suit the loss.
Targets targetsFor(const LossKind& kind, const Options& problem, const Dataset& data);

/// LossKind::make for a loss without keys.
template <class PlainLoss>
std::shared_ptr<const Loss> makeLoss(const Options& /*problem*/) {
    return std::make_shared<PlainLoss>();
}

} // namespace crescendo
