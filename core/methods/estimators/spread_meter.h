#pragma once

#include "core/problems/problem.h"
#include "core/schedules/schedule.h"

namespace crescendo {

/// Finds how much the gradients of a batch's rows differ, for the rules that grow a batch by that.
class SpreadMeter {
public:
    SpreadMeter(const Problem& problem, const std::stop_token& stop);

    /// All that the schedule needs to know about these rows at w.
    BatchSpread measure(RowSpan rows, const Vector& w, const Schedule& schedule);

    /// The sample variance of gᵢ(w)ᵀdirection over the rows. The penalty adds the same to each, and so
    /// nothing to that.
    double varianceAlong(RowSpan rows, const Vector& w, const Vector& direction);

private:
    double innerProduct(RowIndex row, const Vector& w, const Vector& direction);

    const Problem& problem_;
    std::unique_ptr<BatchEvaluator> evaluator_;
    Vector mean_;
    Vector rowGradient_; ///< Zero between calls.
};

/// The sample variance of `count` gradients, summed over coordinates, from Σ‖gᵢ‖² and Σgᵢ.
double varianceOfGradients(double squaredNorms, const Vector& sum, std::size_t count);

} // namespace crescendo
