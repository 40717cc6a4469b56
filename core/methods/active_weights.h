#pragma once

#include "core/methods/samplers/draws.h"
#include "core/problems/problem.h"

namespace crescendo {

/// A problem as far as a growing batch has seen it. A weight that starts at zero stays there, with a zero
/// gradient, until a row has its feature. So where rows are sparse and the weights many, a method can work on
/// short vectors: the unpenalised weights, and then those of each feature in the order of its first
/// appearance. Otherwise the vectors are simply w.
class ActiveWeights {
public:
    /// `batchGrows` is false if all rows are taken from the start. The problem has no L1 penalty.
    ActiveWeights(const Problem& problem, const Vector& start, bool batchGrows, const std::stop_token& stop);

    /// The length of the vectors. It grows with admit(), and new entries are zero.
    std::size_t size() const;
    void admit(RowSpan rows);

    Vector shortened(const Vector& w) const;
    Vector expanded(const Vector& active) const;

    // As those of BatchEvaluator and Problem, for admitted rows.
    double add(RowSpan rows, const Vector& active, Vector& gradient, double* squaredNorms);
    double penalty(const Vector& active) const;
    void finishGradient(Vector& sum, std::size_t count, const Vector& active) const;

    /// For whole vectors.
    BatchEvaluator& evaluator() { return *evaluator_; }

private:
    std::size_t unpenalised() const { return problem_.dimension() - problem_.penalised(); }
    void admitFeature(std::size_t feature);

    /// Calls visit(position in the short vectors, position in w).
    template <class Visit>
    void forEachActive(const Visit& visit) const;

    const Problem& problem_;
    std::unique_ptr<BatchEvaluator> evaluator_;
    bool shortens_;
    std::vector<std::size_t> features_;
    RowSet admitted_;
    Vector weights_;
    Vector gradient_; ///< Zero between calls.
};

} // namespace crescendo
