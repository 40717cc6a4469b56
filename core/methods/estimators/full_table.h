#pragma once

#include "core/methods/estimators/first_order.h"

namespace crescendo {

/// A table that has every row, or every row of a fixed subset, from the start. Each iteration refreshes a
/// batch.
class FullTable : public FirstOrderSolver {
public:
    struct Form {
        Direction direction = Direction::Saga;
        std::size_t batch = 1;
        std::size_t subsample = 0; ///< The rows of the subset; 0 for all.
        bool fills = false;        ///< With the gradients at the start; otherwise it holds zeros.
    };

    FullTable(const FirstOrderSetup& setup, const SolverContext& context, const Form& form);

protected:
    void plan(const Limit& limit) override;

private:
    std::size_t nextWork() final;
    std::vector<Outcome> nextOutcomes() final;
    std::vector<RowIndex> chooseSubset(double units, std::uint64_t seed) const;

    /// The sampler draws positions in the subset.
    void toUnits(std::span<RowIndex> positions) const;

    std::vector<RowIndex> subset_;
    RowSpan units_;
    std::size_t batch_;
    Step step_;
    BatchSampler sampler_;
    bool mustFill_;
};

} // namespace crescendo
