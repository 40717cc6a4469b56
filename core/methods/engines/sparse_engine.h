#pragma once

#include "core/methods/engines/engine.h"

namespace crescendo {

/// The engine of a problem whose rows each depend on the weights of a few features. A step costs only those,
/// and a table stores only their part of each gradient.
///
/// Other weights follow w ← ρw − aA with a constant A. So with P = Πρ and C = Σ a/P over all steps, a weight
/// last seen at (P', C') has become (P/P')·w − P·(C − C')·A. Averaged steps have no A, so with
/// S = ΣP its iterates since then add up to (S − S')/P'·w.
class SparseEngine final : public Engine {
public:
    static bool serves(const Problem& problem, const EngineSpec& spec);
    static EngineTraits traits(const Problem& problem, const EngineSpec& spec);

    SparseEngine(const Problem& problem, const EngineSpec& spec, std::stop_token stop);

    void run(std::span<Step> steps, RowSpan rows) override;
    void fillTable(RowSpan rows) override;
    void setAnchor(RowSpan rows) override;
    void mark() override { marked_ = presentWeights(); }
    void returnToMark() override;
    Vector reportedWeights(std::size_t column) override;
    void read(Vector& weights, Vector& sum) override;
    Moments moments(RowSpan rows, bool lessStored) override;

private:
    struct Clock {
        double product = 1;
        double sum = 0;
        double sumOfProducts = 0;
    };

    std::span<double> part(Vector& all, std::size_t feature) const {
        return {&all[feature * classes_], classes_};
    }
    std::span<double> stored(RowIndex row, std::size_t position) {
        return {&table_[tableStarts_[row] + position * classes_], classes_};
    }
    void catchUp(Vector& weights, std::size_t feature);
    /// Adds the iterates since the feature was seen, unless `total` is empty. It must precede catchUp().
    void addMissedIterates(Vector& total, std::size_t feature);
    Vector presentWeights();
    /// Brings all weights up to date, and starts the clock again.
    void settle();
    void touch(RowSpan rows);
    /// change_ += the rows' gradients at w, less the stored ones, which they then replace.
    void replaceStored(RowSpan rows, const Vector& w);
    void findChange(StepKind kind, RowSpan rows);
    void move(const Step& step);

    const Problem& problem_;
    EngineSpec spec_;
    std::stop_token stop_;
    std::unique_ptr<BatchEvaluator> evaluator_;
    std::size_t classes_;
    Vector weights_;
    Vector anchor_;
    Vector marked_;
    Vector sum_;
    Vector change_;   ///< D; zero between steps.
    Vector gradient_; ///< Zero between rows.
    Vector total_;    ///< Of the iterates, if they are averaged.
    std::size_t stepsTaken_ = 0;
    Clock now_;
    std::vector<Clock> seen_; ///< By feature.
    std::vector<std::uint32_t> touched_;
    RowSet isTouched_;
    std::vector<std::size_t> tableStarts_ = {0};
    Buffer<double> table_;
};

} // namespace crescendo
