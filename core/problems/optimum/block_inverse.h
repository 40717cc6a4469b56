#pragma once

#include "core/problems/problem.h"

#include <Eigen/Cholesky>

namespace crescendo {

/// The inverses of the Hessian's blocks, one for each class, from some of the rows. As a preconditioner it
/// whitens the features, so that their scales and correlations no longer slow conjugate gradients.
class BlockInverse {
public:
    /// From about that many rows, with the penalty `l2`. Null if the curvature has no blocks to offer.
    static std::unique_ptr<BlockInverse> of(const Problem& problem, Curvature& curvature, std::size_t rows,
                                            double l2, const std::stop_token& stop);

    void apply(const Vector& residual, Vector& result) const;

private:
    std::vector<Eigen::LLT<Eigen::MatrixXd>> blocks_;
};

} // namespace crescendo
