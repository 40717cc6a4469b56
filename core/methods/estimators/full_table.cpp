#include "core/methods/estimators/full_table.h"

namespace crescendo {

FullTable::FullTable(const FirstOrderSetup& setup, const SolverContext& context, const Form& form)
    : FirstOrderSolver(setup, context),
      subset_(chooseSubset(real(form.subsample) / real(setup.engine.chunk), context.seed)),
      units_(subset_.empty() ? problem().allRows().first(groups().count()) : RowSpan(subset_)),
      batch_(std::min(form.batch, units_.size())),
      step_(tableStep(form.direction, batch_, 0, units_.size())),
      sampler_(setup.samplerOver(units_.size(), context.seed)),
      mustFill_(form.fills) {
    const std::size_t rows = groups().rowsIn(units_);
    // Chunks store sums of row gradients, so the weights are divided by their mean size.
    step_.sumWeight *= real(units_.size()) / real(rows);
    step_.rowWeight *= real(units_.size()) / real(rows);
    if (setup.engine.proximal) {
        step_.kind = StepKind::Proximal;
    }
    progress_.sample = real(rows);
    setStored(units_.size(), rows);
}

void FullTable::plan(const Limit& limit) {
    if (std::exchange(mustFill_, false)) {
        engine().fillTable(units_);
        countRows(units_, "");
        return;
    }
    std::size_t work = 0;
    const std::size_t mostWork = groups().mostRowsIn(batch_);
    while (hasRoom(limit) && affords(limit, mostWork)) {
        const std::span<RowIndex> rows = nextRows(batch_);
        sampler_.draw(rows);
        if (!subset_.empty()) {
            toUnits(rows);
        }
        work = groups().rowsIn(rows);
        addIteration(step_, work);
    }
    progress_.batch = progress_.resampled = real(work);
    progress_.fresh = 0;
}

std::vector<RowIndex> FullTable::chooseSubset(double units, std::uint64_t seed) const {
    if (units == 0) {
        return {};
    }
    Shuffle shuffle(groups().count(), seed, 2);
    const RowSpan chosen = shuffle.prefix(ceilingAtMost(units, groups().count()));
    std::vector<RowIndex> subset(chosen.begin(), chosen.end());
    std::ranges::sort(subset);
    return subset;
}

std::size_t FullTable::nextWork() {
    return groups().mostRowsIn(batch_) + (mustFill_ ? groups().rowsIn(units_) : 0);
}

void FullTable::toUnits(std::span<RowIndex> positions) const {
    for (std::size_t i = 0; !subset_.empty() && i < positions.size(); ++i) {
        positions[i] = subset_[positions[i]];
    }
}

std::vector<Outcome> FullTable::nextOutcomes() {
    // A proximal step's estimate is not linear in the row's gradient at w.
    if (mustFill_ || step_.kind == StepKind::Proximal) {
        return {};
    }
    std::vector<Draw> draws = sampler_.nextDraws(batch_);
    for (Draw& draw : draws) {
        toUnits(draw.pool);
    }
    return {{1, step_, std::move(draws)}};
}

} // namespace crescendo
