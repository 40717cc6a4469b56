#pragma once

#include "core/methods/estimators/first_order.h"

namespace crescendo {

/// A table that starts empty, and that each iteration visits with one row, whether new or stored.
class GrowingTable : public FirstOrderSolver {
protected:
    GrowingTable(const FirstOrderSetup& setup, const SolverContext& context, Direction direction)
        : FirstOrderSolver(setup, context), direction_(direction), inTable_(problem().rows()) {
        setStored(0, 0);
    }

    void takeRow(RowIndex row, double shape) {
        const std::size_t fresh = inTable_.insert(row) ? 1 : 0;
        nextRows(1)[0] = row;
        addIteration(tableStep(direction_, 1 - fresh, fresh, stored_), 1, shape);
        stored_ += fresh;
        progress_.batch = 1;
        progress_.fresh = real(fresh);
        progress_.resampled = real(1 - fresh);
        setStored(stored_, stored_);
    }

    /// The rows enter the table with their gradients at the starting point.
    void admit(RowSpan rows) {
        std::ranges::copy(rows, nextRows(rows.size()).begin());
        addStep({.rows = static_cast<std::uint32_t>(rows.size()), .kind = StepKind::Admit}, rows.size());
        for (const RowIndex row : rows) {
            inTable_.insert(row);
        }
        stored_ += rows.size();
    }

    std::vector<Outcome> outcomesOfOneRow(RowSpan pool) const {
        return outcomesByMembership(pool, inTable_,
                                    tableStep(direction_, 1, 0, std::max<std::size_t>(stored_, 1)),
                                    tableStep(direction_, 0, 1, stored_));
    }

private:
    Direction direction_;
    RowSet inTable_;
    std::size_t stored_ = 0;
};

} // namespace crescendo
