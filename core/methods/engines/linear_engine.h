#pragma once

#include "core/methods/engines/engine.h"
#include "core/problems/models/linear_pass.h"
#include "core/problems/models/linear_problem.h"

namespace crescendo {

/// The engine of linear models, whose table holds one slope per row and class. It hands each step to the
/// kernel that suits it.
///
/// A centred table stores gᵢ(w₀) − m, which is no multiple of the row. So the slopes of gᵢ(w₀) are stored,
/// and m enters each step with a weight that counts the rows not yet visited.
class LinearEngine final : public Engine {
public:
    static bool serves(const Problem& problem, const EngineSpec& spec);
    static EngineTraits traits(const Problem& problem, const EngineSpec& spec);

    LinearEngine(const LinearProblem& problem, const EngineSpec& spec, const std::stop_token& stop);

    void run(std::span<Step> steps, RowSpan rows) override;
    void fillTable(RowSpan rows) override;
    void setAnchor(RowSpan rows) override;
    bool remembersAnchor() const override { return anchorCoversAllRows_; }
    void mark() override;
    void returnToMark() override;
    Vector reportedWeights(std::size_t column) override;
    void read(Vector& weights, Vector& sum) override;
    Moments moments(RowSpan rows, bool lessStored) override;

private:
    void runKernel(kernels::StepQueue& queue);
    void settle();
    void takeSnapshot();
    const double* presentWeights();
    void anchorAtIterateBefore();
    void storeAnchorSlopes(RowSpan rows);
    void prepare(std::span<Step> steps, RowSpan rows);
    void stepOverAllWeights(const Step& step, RowSpan rows);
    Moments slopeMoments(RowSpan rows, bool lessStored);

    const LinearProblem& problem_;
    EngineSpec spec_;
    kernels::Iterate iterate_;
    std::unique_ptr<kernels::LazySteps> lazy_;
    LinearPass pass_;
    Buffer<double> change_; ///< D; zero between steps.
    Buffer<double> anchor_;
    Buffer<double> marked_;
    Buffer<double> weightsNow_; ///< The snapshot, with nothing left lazy.
    Buffer<double> sumNow_;
    Buffer<double> totalNow_;
    std::vector<RowIndex> recalled_;
    RowSet visited_;
    std::size_t unvisited_ = 0;
    std::size_t stepsTaken_ = 0;
    bool anchorCoversAllRows_ = false;
    bool snapshotCurrent_ = false;
};

} // namespace crescendo
