#pragma once

#include "core/data/dataset.h"
#include "core/problems/problem.h"
#include "core/support/errors.h"

namespace crescendo {

/// What the problems on sentences, images and shots share. An item is one of these, by its position among
/// those of the training and the test rows together.
class StructuredProblem : public Problem {
public:
    /// Owns its workspace, so each thread needs its own.
    class ItemSums {
    public:
        virtual ~ItemSums() = default;
        /// Returns Σ ℓ(w) over the items, and adds Σ ∇ℓ(w) to `gradient` unless that is null.
        virtual double add(RowSpan items, const Vector& w, Vector* gradient) = 0;
    };

    std::unique_ptr<BatchEvaluator> evaluator(std::stop_token stop) const final;
    std::vector<Measurement> measure(std::span<const Vector> iterates, MeasureRequest request,
                                     const std::stop_token& stop) const final;
    Vector testLosses(const Vector& w, const std::stop_token& stop) const final;

    virtual std::unique_ptr<ItemSums> itemSums(std::stop_token stop) const = 0;
    /// Into how many parts a long list of items is cut for idle cores.
    virtual std::size_t mostParts() const { return 4; }
    const RowSplit& split() const { return data_->structured->split; }

protected:
    StructuredProblem(Definition definition, std::shared_ptr<const Dataset> data);

    template <class Items>
    const Items& items() const {
        return std::get<Items>(data_->structured->items);
    }
    /// Sets L to λ plus the largest curvature, at the starting point, of the given row and a few others.
    void estimateSmoothness(RowIndex likelyRow, const std::stop_token& stop);
    /// Fills in the error on the test rows, where the problem has one.
    virtual void scoreTestRows(const Vector& /*w*/, Measurement& /*measurement*/,
                               const std::stop_token& /*stop*/) const {}

private:
    double findFullSmoothness(const std::stop_token& stop) const final;

    std::shared_ptr<const Dataset> data_;
};

} // namespace crescendo
