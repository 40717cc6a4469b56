#pragma once

#include "core/problems/problem.h"

namespace crescendo {

/// What Newton's method needs of a sample of the rows. add() remembers enough of each row to give its second
/// derivatives, so that those take no sweep of their own. As a Curvature, it is the Hessian of the mean loss
/// over the rows of the latest select().
class SampleDerivatives : public BatchEvaluator, public Curvature {
public:
    /// Each row counts at the weights of the latest add() that included it. `rows` must stay valid.
    virtual void select(RowSpan rows) = 0;

    // Whole matrices, column after column, for a problem with few weights.

    virtual Vector hessian() = 0;
    /// The mean of gᵢgᵢᵀ.
    virtual Vector gradientMoments() = 0;
};

/// The problem must have curvature. Unless it also takesSamples(), only all rows can be selected, and there
/// are no whole matrices.
std::unique_ptr<SampleDerivatives> sampleDerivativesOf(const Problem& problem, const std::stop_token& stop);

bool takesSamples(const Problem& problem);

} // namespace crescendo
