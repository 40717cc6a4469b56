#pragma once

#include "core/methods/engines/engine.h"

namespace crescendo {

/// The engine of any problem, which stores whole gradients: one sum of row gradients for each unit.
class PlainEngine final : public Engine {
public:
    PlainEngine(const Problem& problem, const EngineSpec& spec, const RowGroups& groups,
                std::stop_token stop);

    void run(std::span<Step> steps, RowSpan rows) override;
    void fillTable(RowSpan rows) override;
    void setAnchor(RowSpan rows) override;
    void mark() override { marked_ = weights_; }
    void returnToMark() override { weights_ = marked_; }
    Vector reportedWeights(std::size_t column) override;
    void read(Vector& weights, Vector& sum) override;
    Moments moments(RowSpan rows, bool lessStored) override;

private:
    std::span<double> stored(RowIndex unit) { return {&table_[unit * weights_.size()], weights_.size()}; }

    /// gradient_ ← the sum over the unit's rows at w.
    void evaluateUnit(RowIndex unit, const Vector& w);
    void findChange(StepKind kind, RowSpan units);
    void move(const Step& step);

    const Problem& problem_;
    EngineSpec spec_;
    const RowGroups& groups_;
    std::stop_token stop_;
    std::unique_ptr<BatchEvaluator> evaluator_;
    Vector weights_;
    Vector anchor_;
    Vector marked_;
    Vector sum_;
    Vector change_;
    Vector gradient_;
    Vector total_;
    Buffer<double> table_;
    std::size_t stepsTaken_ = 0;
};

} // namespace crescendo
