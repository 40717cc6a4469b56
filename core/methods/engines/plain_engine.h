#pragma once

#include "core/methods/engines/engine.h"

namespace crescendo {

/// The engine of every method on every problem, and the one that the others are tested against. It knows a
/// problem only by its evaluator, and stores whole gradients: one sum of row gradients for each unit.
///
/// An iteration is findChange() for D, findDirection() for p, and move().
class PlainEngine final : public Engine {
public:
    static EngineTraits traits(const Problem& problem, const EngineSpec& spec);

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
    /// Some weights, which go through all that follows findChange() while they are in the cache.
    struct Slab {
        static constexpr std::size_t size = 512;
        std::size_t first = 0;
        std::size_t end = size;

        Slab next() const { return {end, end + size}; }
        std::span<double> of(std::span<double> all) const {
            return all.first(std::min(end, all.size())).subspan(std::min(first, all.size()));
        }
    };

    std::span<double> stored(RowIndex unit) { return {&table_[unit * weights_.size()], weights_.size()}; }

    /// gradient_ ← the sum over the unit's rows at w.
    void evaluateUnit(RowIndex unit, const Vector& w);
    void addPlainChange(RowSpan units);
    /// D becomes the units' gradients at w less those at the anchor.
    void findDifference(RowSpan units);
    /// D gains the units' gradients at w less the stored ones, which they then replace.
    void replaceStored(RowSpan units, const Vector& w);
    void findChange(StepKind kind, RowSpan units);
    void findDirection(const Step& step, Slab slab);
    void move(double size, Slab slab);
    void moveByProx(const Step& step, RowIndex row);

    const Problem& problem_;
    EngineSpec spec_;
    const RowGroups& groups_;
    std::stop_token stop_;
    std::unique_ptr<BatchEvaluator> evaluator_;
    Vector weights_;
    Vector anchor_; ///< For Recursive steps, the iterate before.
    Vector marked_;
    Vector sum_;    ///< A
    Vector change_; ///< D; zero between iterations.
    Vector gradient_;
    Buffer<double> direction_;
    std::unique_ptr<kernels::Update> update_;
    Vector total_;
    Buffer<double> table_;
    std::size_t stepsTaken_ = 0;
};

} // namespace crescendo
