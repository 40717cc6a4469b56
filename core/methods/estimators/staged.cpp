#include "core/methods/estimators/staged.h"

namespace crescendo {

Staged::Staged(const FirstOrderSetup& setup, const SolverContext& context)
    : FirstOrderSolver(setup, context),
      random_(context.seed, Stream::Stages),
      randomAnchor_(setup.options.declares("anchor") && setup.options.is("anchor", "random")) {}

std::size_t Staged::nextWork() {
    if (left_ > 0) {
        return anchoredWork;
    }
    const std::size_t anchor = nextAnchorSize();
    return anchor == 0 ? 0 : anchor + anchoredWork;
}

void Staged::plan(const Limit& limit) {
    if (left_ == 0) {
        beginStage();
        return;
    }
    if (left_ == markAt_) {
        engine().mark();
        markAt_ = 0;
    }
    planSteps(limit);
    if (left_ == 0 && randomAnchor_) {
        flush();
        engine().returnToMark();
    }
}

void Staged::beginStage() {
    const Stage stage = nextStage();
    if (stage.anchorRows.empty()) {
        stopReason_ = StopReason::DataExhausted;
        return;
    }
    engine().setAnchor(stage.anchorRows);
    remembersAnchor_ = engine().remembersAnchor();
    countRows(stage.anchorRows, "anchor");
    anchoredStep_ = openStage(stage.anchorRows.size());
    left_ = stage.steps;
    // Johnson and Zhang's option II: one of w₀ … wₘ₋₁.
    markAt_ = randomAnchor_ ? 1 + random_.below(stage.steps) : 0;
    progress_.sample = real(stage.anchorRows.size());
    progress_.stages = real(++stagesBegun_);
}

SampledStages::SampledStages(const FirstOrderSetup& setup, const SolverContext& context)
    : Staged(setup, context),
      schedule_(scheduleIfAny(setup.options, "schedule", problem().rows())),
      inner_(setup.options.is("inner", "auto") ? 0 : setup.options.size("inner", longestStage)),
      sampler_(setup.samplerOver(problem().rows(), context.seed)),
      anchorDrawer_(problem().rows(), context.seed, 1),
      anchorRows_(schedule_ ? problem().rows() : 0) {}

std::size_t SampledStages::nextAnchorSize() {
    return schedule_ ? schedule_->size({stagesBegun(), taken_, passes()}) : problem().rows();
}

RowSpan SampledStages::drawAnchorRows() {
    const std::span<RowIndex> batch(anchorRows_.data(), nextAnchorSize());
    anchorDrawer_.draw(problem().rows(), batch);
    taken_ += batch.size();
    if (schedule_->adaptive() && batch.size() < problem().rows()) {
        inform(*schedule_, batch);
    }
    return batch;
}

Staged::Stage SampledStages::nextStage() {
    const RowSpan rows = schedule_ ? drawAnchorRows() : problem().allRows();
    return {rows, inner_ > 0 ? inner_ : rows.size()};
}

void SampledStages::planSteps(const Limit& limit) {
    while (mayStep(limit)) {
        RowIndex row = 0;
        sampler_.draw({&row, 1});
        takeStep(row, true);
    }
}

std::vector<Outcome> SampledStages::nextOutcomes() {
    if (stagesBegun() == 0) {
        return {};
    }
    return {{1, anchoredStep(), sampler_.nextDraws(1)}};
}

void checkStageLength(FirstOrderSetup& setup) {
    if (!setup.options.is("inner", "auto")) {
        setup.options.size("inner");
    }
}

} // namespace crescendo
