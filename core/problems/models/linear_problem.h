#pragma once

#include "core/problems/models/models.h"

namespace crescendo {

/// A loss of the scores aᵢᵀw. The step kernels work on its model() directly; all else goes through
/// LinearPass.
class LinearProblem final : public Problem {
public:
    LinearProblem(Definition definition, std::shared_ptr<const Dataset> data, Targets targets);

    const Dataset& data() const { return *data_; }

    /// The training rows, with the columns of one iterate.
    kernels::Model model() const { return modelOf(data_->train.matrix, targets_.train); }
    double entriesPerRow() const { return data_->train.matrix.entriesPerRow(); }

    std::unique_ptr<BatchEvaluator> evaluator(std::stop_token stop) const override;
    std::vector<Measurement> measure(std::span<const Vector> iterates, MeasureRequest request,
                                     const std::stop_token& stop) const override;
    Vector testLosses(const Vector& w, const std::stop_token& stop) const override;
    Vector rowSmoothness() const override;
    bool hasCurvature() const override { return true; }
    std::unique_ptr<Curvature> curvatureAt(const Vector& w, std::stop_token stop) const override;
    bool hasRowProx() const override { return !model().hasClasses(); }
    void applyRowProx(RowIndex row, double step, Vector& z, Vector& gradient) const override;
    double rowCost() const override { return (entriesPerRow() + 8) * real(model().width); }
    double featuresPerRow() const override { return data_->train.matrix.isSparse() ? entriesPerRow() : 0; }
    std::span<const std::uint32_t> featuresOf(RowIndex row) const override;

private:
    kernels::Model modelOf(const Matrix& matrix, const Vector& targets) const;
    void measureTogether(std::span<const Vector> iterates, MeasureRequest request,
                         const std::stop_token& stop, std::span<Measurement> results) const;
    double findFullSmoothness(const std::stop_token& stop) const override;

    std::shared_ptr<const Dataset> data_;
    Targets targets_;
};

} // namespace crescendo
