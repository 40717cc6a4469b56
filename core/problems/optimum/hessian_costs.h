#pragma once

#include "core/problems/problem.h"

namespace crescendo {

/// What the ways of solving a Newton system on a sample cost. The choice between them is made from these, and
/// so depends on the sizes alone, never on a clock or the processor.
class HessianCosts {
public:
    struct Cost {
        double gradients =
            infinity; ///< The work that is counted: multiplications, over those of one gradient.
        double products = infinity; ///< The time, in products of the Hessian with a vector.
    };

    HessianCosts(const Problem& problem, std::size_t sampleRows);

    /// Forming the whole Hessian and factoring it; infinite if that cannot be done.
    Cost wholeFactor() const;
    /// Making a BlockInverse; infinite if it would not fit in memory.
    Cost blockInverse() const;
    /// How many of the rows a BlockInverse is formed from.
    std::size_t rowsForBlocks() const;
    /// The memory of the whole factor, if that is worth making for so many products, or else of the blocks.
    double preconditionerBytes(double productsExpected) const;

private:
    /// From the multiplications in outer products of rows, in factorisations, and the speed of the former
    /// against those of a gradient.
    Cost costOf(double forming, double formingSpeed, double factoring) const;

    const Problem& problem_;
    double rows_;
    double classes_;
    double width_;   ///< Weights for each class.
    double entries_; ///< In a row, with the intercept.
};

} // namespace crescendo
