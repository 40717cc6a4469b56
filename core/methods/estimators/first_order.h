#pragma once

#include "core/methods/estimators/estimate_error.h"
#include "core/methods/estimators/spread_meter.h"
#include "core/methods/estimators/step_schedule.h"
#include "core/methods/samplers/sampler.h"

namespace crescendo {

/// A first-order method's settings, checked against a problem and worked out.
struct FirstOrderSetup {
    const Problem* problem = nullptr;
    Options options;
    EngineSpec engine;
    const SamplerKind* sampler = &samplerKinds().front();
    double smoothness = 0; ///< The L that automatic steps go by.
    double step = 0;

    /// Whether the step comes from the method's own rule, as it is or as a tuned multiple.
    bool followsOwnRule() const { return options.is("step", "auto") || options.is("step", "tune"); }

    BatchSampler samplerOver(std::size_t units, std::uint64_t seed) const {
        return {*sampler, {units, seed, engine.rowWeights.get()}};
    }
};

enum class Direction : std::uint8_t { Sag, Saga };

/// The rule of all table methods, for s rows that are among the table's t and u rows that are not.
inline Step tableStep(Direction direction, std::size_t s, std::size_t u, std::size_t t) {
    const double rowWeight = 1 / real((direction == Direction::Sag ? t : s) + u);
    const double share = direction == Direction::Sag ? 1 : (s == 0 ? 0 : real(s) / real(t));
    return {.rows = static_cast<std::uint32_t>(s + u),
            .kind = StepKind::Table,
            .sumWeight = share * rowWeight,
            .rowWeight = rowWeight};
}

/// The mean gradient of a batch.
inline Step plainStep(std::size_t rows) {
    return {.rows = static_cast<std::uint32_t>(rows), .rowWeight = 1 / real(rows)};
}

/// The base of all estimators. An estimator says how the gradient estimate y is made: which rows an iteration
/// takes, and how they and the stored gradients are weighed (see kernels::Step). It does no arithmetic, but
/// plans a block of steps ahead, which lets the engine prefetch their rows and run them in one loop.
class FirstOrderSolver : public Solver {
public:
    void advance(const Limit& limit) final;
    bool mayOvershoot(const Limit& limit) final;
    Vector weights(std::size_t column) final { return engine_->reportedWeights(column); }
    EstimateError estimateError() final;

protected:
    FirstOrderSolver(const FirstOrderSetup& setup, const SolverContext& context);

    /// Adds steps while hasRoom() and affords(), and leaves progress_ as it is after the last of them.
    virtual void plan(const Limit& limit) = 0;

    /// The most work that the next iteration can take, with any anchor or filling that precedes it.
    virtual std::size_t nextWork() = 0;

    /// All that the next step could be; empty if that is not known.
    virtual std::vector<Outcome> nextOutcomes() = 0;

    bool hasRoom(const Limit& limit) const {
        return plannedRows_ < blockRows_ && !limit.reachedBy(progress_);
    }

    /// Whether the limit lets an iteration of that much work begin.
    bool affords(const Limit& limit, std::size_t work) const {
        return !limit.strict || !limit.exceededBy(progress_, work);
    }

    /// Where to write the rows of the next step.
    std::span<RowIndex> nextRows(std::size_t count) { return {&rows_[plannedRows_], count}; }

    /// The rows of the steps that are planned but not taken.
    std::span<RowIndex> plannedRows() { return {rows_.data(), plannedRows_}; }

    /// Counts an iteration of that much work, and gives the step its size. `shape` multiplies that size. Its
    /// rows must be in nextRows().
    void addIteration(Step step, std::size_t work, double shape = 1) {
        step.size = shape * stepSchedule_.stepAt(progress_, work);
        ++progress_.iterations;
        progress_.step = step.size;
        if (spec_.rowWeights) {
            weigh(step);
        }
        addStep(step, work);
    }

    /// For a schedule to go by.
    double passes() const { return real(progress_.gradients) / real(problem().rows()); }

    void addStep(const Step& step, std::size_t work) {
        steps_[plannedSteps_++] = step;
        plannedRows_ += step.rows;
        progress_.gradients += static_cast<std::int64_t>(work);
    }

    /// Takes the planned steps now.
    void flush();

    /// Shows an adaptive schedule these rows' gradients at the present weights. Call flush() first.
    void inform(Schedule& schedule, RowSpan units);

    /// Counts work on rows outside of steps. Unless `role` is empty, it is logged under that name.
    void countRows(RowSpan units, std::string_view role);

    void setStored(std::size_t units, std::size_t rows) {
        progress_.stored = real(rows);
        progress_.tableBytes = real(units) * bytesPerUnit_;
    }

    const Problem& problem() const { return problem_; }
    const RowGroups& groups() const { return groups_; }
    Engine& engine() { return *engine_; }
    double stepSize() const { return stepSize_; }

private:
    /// A single row's weight goes into the step itself, so that every kernel can take that as it is.
    void weigh(Step& step) const {
        if (step.rows == 1 && step.kind != StepKind::Recursive) {
            step.rowWeight *= spec_.weightOf(rows_[plannedRows_]);
        } else if (step.kind == StepKind::Plain && step.rows < problem_.rows()) {
            step.kind = StepKind::Weighted;
        }
    }

    RowSpan expand(RowSpan units);
    void record(RowSpan units, std::string_view role);

    const Problem& problem_;
    double stepSize_;
    StepSchedule stepSchedule_;
    EngineSpec spec_;
    SolverContext context_;
    RowGroups groups_;
    std::unique_ptr<Engine> engine_;
    std::optional<SpreadMeter> spreadMeter_;
    Vector weightsNow_;
    Vector sumNow_;
    double bytesPerUnit_;
    std::size_t blockRows_;
    std::vector<Step> steps_;
    Buffer<RowIndex> rows_;
    std::size_t plannedSteps_ = 0;
    std::size_t plannedRows_ = 0;
    std::vector<RowIndex> expanded_;
    RowSet used_;
};

} // namespace crescendo
