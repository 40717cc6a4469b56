#pragma once

#include "core/kernels/model.h"
#include "core/problems/losses/losses.h"
#include "core/problems/problem.h"

// A problem on rows of features is a model with a loss. The model turns a row and the weights into scores,
// and takes any loss of those. Each is listed in make_problem.cpp.
namespace crescendo {

/// What a model makes its problem from.
struct ProblemParts {
    Problem::Definition definition; ///< With the names, the sizes of the data and the penalties.
    std::shared_ptr<const Dataset> data;
    Targets targets;
};

struct ModelKind {
    std::string name;
    std::string formula;
    Parameters parameters; ///< The keys that it adds to [problem].

    /// Throws an InputError if the options do not suit the model.
    std::shared_ptr<const Problem> (*make)(ProblemParts parts, const Options& options,
                                           const std::stop_token& stop) = nullptr;
};

/// The first is the default.
const std::vector<ModelKind>& modelKinds();

/// What makes the data again in another process and, unless `problem` is empty, the problem with those keys.
/// Checksums of the data, and of the problem's `scripts`, let that process refuse files that have changed.
std::string recipeFor(const Dataset& data, const Value& problem, const FileSnapshot& scripts = {});

/// Of the names and contents of the files; empty for none.
std::string checksumOfSnapshot(const FileSnapshot& files);

/// The rows as the kernels take them, with the loss and one column.
kernels::Model rowsForKernels(const Matrix& matrix, const Vector& targets, const Loss& loss);

/// The largest ‖aᵢ‖². Throws an InputError that names the row if it, or a label's square, would overflow.
double largestSquaredNorm(const Dataset& data, const Vector& targets);

/// The weights under the key "start", or zeros. The definition must have its sizes.
Vector givenStart(const Options& options, const Problem::Definition& definition);

/// μ: what the options say, or else the model's own.
double chosenConvexity(const Options& options, double own);

} // namespace crescendo
