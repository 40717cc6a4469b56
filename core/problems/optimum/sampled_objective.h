#pragma once

#include "core/problems/optimum/optimum.h"

namespace crescendo {

/// Estimates F near the optimum from a fixed sample S of the rows:
///
///     F(w) ≈ F* + F_S(w) − F_S(w*) − ∇F_S(w*)ᵀ(w − w*).
///
/// Over draws of S it is unbiased, since ∇F(w*) = 0. Each row's term is of the second order in w − w*, like
/// the gap itself, so the relative error of a gap is the same however small that is.
class SampledObjective {
public:
    /// Null unless that saves much: the problem is large, has many more rows than features, and is smooth at
    /// its certified optimum.
    static std::shared_ptr<const SampledObjective> of(const Problem& problem, const Optimum& optimum,
                                                      const std::stop_token& stop);

    /// The problem must outlive this.
    SampledObjective(const Problem& problem, const Optimum& optimum, std::size_t rows,
                     const std::stop_token& stop);

    Vector valuesAt(std::span<const Vector> iterates, const std::stop_token& stop) const;

    double optimum() const { return optimum_; }

private:
    const Problem& problem_;
    std::vector<RowIndex> rows_;
    Vector centre_; ///< w*
    double optimum_;
    double valueAtCentre_ = 0;
    Vector gradientAtCentre_;
};

} // namespace crescendo
