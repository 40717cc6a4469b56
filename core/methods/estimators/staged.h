#pragma once

#include "core/methods/estimators/first_order.h"
#include "core/schedules/schedule.h"

namespace crescendo {

/// Works in stages. Each begins by finding the mean gradient m̃ of some rows at an anchor w̃, and then takes
/// steps on single rows, whose gradients it corrects by their values at the anchor.
class Staged : public FirstOrderSolver {
protected:
    struct Stage {
        RowSpan anchorRows; ///< Empty if the data have run out.
        std::size_t steps = 0;
    };

    Staged(const FirstOrderSetup& setup, const SolverContext& context);

    virtual Stage nextStage() = 0;

    /// The rows that nextStage() will give.
    virtual std::size_t nextAnchorSize() = 0;

    /// Called once the anchor is set; gives the form of the stage's corrected steps.
    virtual Step openStage(std::size_t anchorRows) {
        return {.kind = StepKind::Anchored, .sumWeight = 1 / real(anchorRows)};
    }

    /// Adds steps while mayStep().
    virtual void planSteps(const Limit& limit) = 0;

    bool mayStep(const Limit& limit) const {
        return left_ > 0 && left_ != markAt_ && hasRoom(limit) && affords(limit, anchoredWork);
    }

    void takeStep(RowIndex row, bool anchored) {
        nextRows(1)[0] = row;
        addIteration(anchored ? anchoredStep_ : plainStep(1), anchored ? anchoredWork : 1);
        progress_.recalled += anchored && remembersAnchor_ ? 1 : 0;
        --left_;
        progress_.batch = 1;
    }

    const Step& anchoredStep() const { return anchoredStep_; }
    std::size_t stagesBegun() const { return stagesBegun_; }
    Random& stageRandom() { return random_; }

private:
    static constexpr std::size_t anchoredWork = 2;

    std::size_t nextWork() final;
    void plan(const Limit& limit) final;
    void beginStage();

    Random random_;
    bool randomAnchor_;
    bool remembersAnchor_ = false;
    Step anchoredStep_;
    std::size_t stagesBegun_ = 0;
    std::size_t left_ = 0;
    std::size_t markAt_ = 0; ///< The steps left when the next anchor is reached, or 0.
};

/// The most that Random::below() can choose among.
inline constexpr std::size_t longestStage = 0xFFFFFFFF;

/// Stages whose steps take their rows from the sampler. The anchor has all rows, or a random batch whose size
/// the schedule gives, and a stage has `inner` steps, or as many as its anchor has rows.
class SampledStages : public Staged {
public:
    SampledStages(const FirstOrderSetup& setup, const SolverContext& context);

protected:
    Stage nextStage() override;
    void planSteps(const Limit& limit) override;
    std::vector<Outcome> nextOutcomes() override;
    BatchSampler& sampler() { return sampler_; }

private:
    std::size_t nextAnchorSize() final;
    RowSpan drawAnchorRows();

    std::unique_ptr<Schedule> schedule_;
    std::size_t inner_; ///< 0 for the anchor's size.
    BatchSampler sampler_;
    SubsetDrawer anchorDrawer_;
    Buffer<RowIndex> anchorRows_;
    std::size_t taken_ = 0;
};

/// Recipe::prepare for such stages.
void checkStageLength(FirstOrderSetup& setup);

} // namespace crescendo
