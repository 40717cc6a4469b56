#pragma once

#include "core/data/dataset.h"
#include "core/kernels/model.h"
#include "core/problems/problem.h"

namespace crescendo {

/// Logistic, squared or multinomial loss of the scores aᵢᵀw.
class LinearProblem final : public Problem {
public:
    /// The loss and each row's target in the form that the kernels take.
    struct Targets {
        kernels::Loss loss = kernels::Loss::Logistic;
        Vector train;
        Vector test;
    };

    LinearProblem(Definition definition, std::shared_ptr<const Dataset> data, Targets targets);

    const Dataset& data() const { return *data_; }

    /// The training rows, with the columns of one iterate.
    kernels::Model model() const { return modelOf(data_->train.matrix, targets_.train); }
    double entriesPerRow() const { return data_->train.matrix.entriesPerRow(); }

    std::unique_ptr<BatchEvaluator> evaluator(std::stop_token stop) const override;
    std::vector<Measurement> measure(std::span<const Vector> iterates, MeasureRequest request,
                                     const std::stop_token& stop) const override;
    bool hasCurvature() const override { return true; }
    std::unique_ptr<Curvature> curvatureAt(const Vector& w, std::stop_token stop) const override;
    double rowCost() const override { return (entriesPerRow() + 8) * real(model().width); }

    /// The largest second derivative of the loss in the scores.
    static double curvatureBound(kernels::Loss loss);

private:
    kernels::Model modelOf(const Matrix& matrix, const Vector& targets) const;
    void measureTogether(std::span<const Vector> iterates, MeasureRequest request,
                         const std::stop_token& stop, std::span<Measurement> results) const;
    double findFullSmoothness(const std::stop_token& stop) const override;

    std::shared_ptr<const Dataset> data_;
    Targets targets_;
};

} // namespace crescendo
