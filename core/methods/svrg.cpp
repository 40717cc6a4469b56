// Methods that work in stages, each with an anchor w̃ and a mean gradient m̃ there.
#include "core/methods/estimators/first_order.h"
#include "core/methods/families.h"
#include "core/support/text.h"

namespace crescendo {
namespace {

using Memory = EngineSpec::Memory;

class Staged : public FirstOrderSolver {
protected:
    struct Stage {
        RowSpan anchorRows; ///< Empty if the data have run out.
        std::size_t steps = 0;
    };

    Staged(const FirstOrderSetup& setup, const SolverContext& context)
        : FirstOrderSolver(setup, context),
          random_(context.seed, Stream::Stages),
          randomAnchor_(setup.options.is("anchor", "random")) {}

    virtual Stage nextStage() = 0;

    /// The rows that nextStage() will give.
    virtual std::size_t nextAnchorSize() = 0;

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

    std::size_t nextWork() final {
        if (left_ > 0) {
            return anchoredWork;
        }
        const std::size_t anchor = nextAnchorSize();
        return anchor == 0 ? 0 : anchor + anchoredWork;
    }

    void plan(const Limit& limit) final {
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

    void beginStage() {
        const Stage stage = nextStage();
        if (stage.anchorRows.empty()) {
            stopReason_ = StopReason::DataExhausted;
            return;
        }
        engine().setAnchor(stage.anchorRows);
        remembersAnchor_ = engine().remembersAnchor();
        countRows(stage.anchorRows, "anchor");
        anchoredStep_ = {.kind = StepKind::Anchored, .sumWeight = 1 / real(stage.anchorRows.size())};
        left_ = stage.steps;
        // Johnson and Zhang's option II: one of w₀ … wₘ₋₁.
        markAt_ = randomAnchor_ ? 1 + random_.below(stage.steps) : 0;
        progress_.sample = real(stage.anchorRows.size());
        progress_.stages = real(++stagesBegun_);
    }

    Random random_;
    bool randomAnchor_;
    bool remembersAnchor_ = false;
    Step anchoredStep_;
    std::size_t stagesBegun_ = 0;
    std::size_t left_ = 0;
    std::size_t markAt_ = 0; ///< The steps left when the next anchor is reached, or 0.
};

constexpr std::size_t longestStage = 0xFFFFFFFF;

/// Plain SVRG where there is no schedule.
template <bool Mixed>
class Svrg final : public Staged {
public:
    Svrg(const FirstOrderSetup& setup, const SolverContext& context)
        : Staged(setup, context),
          rows_(problem().rows()),
          schedule_(setup.options.value("schedule").empty() ? nullptr
                                                            : makeSchedule(setup.options, "schedule", rows_)),
          inner_(setup.options.is("inner", "auto") ? 0 : setup.options.size("inner", longestStage)),
          sampler_(setup.options.text("sampling"), rows_, context.seed),
          anchorDrawer_(rows_, context.seed, 1),
          anchorRows_(schedule_ ? rows_ : 0),
          inAnchor_(Mixed ? rows_ : 0) {}

private:
    std::size_t nextAnchorSize() override {
        return schedule_ ? schedule_->size(stagesBegun(), taken_) : rows_;
    }

    Stage nextStage() override {
        if (!schedule_) {
            return {problem().allRows(), inner_ > 0 ? inner_ : rows_};
        }
        const std::span<RowIndex> batch(anchorRows_.data(), nextAnchorSize());
        anchorDrawer_.draw(rows_, batch);
        taken_ += batch.size();
        if (schedule_->adaptive() && batch.size() < rows_) {
            inform(*schedule_, batch);
        }
        if constexpr (Mixed) {
            inAnchor_.clear();
            std::ranges::for_each(batch, [&](RowIndex row) { inAnchor_.insert(row); });
        }
        return {batch, inner_ > 0 ? inner_ : batch.size()};
    }

    void planSteps(const Limit& limit) override {
        while (mayStep(limit)) {
            RowIndex row = 0;
            sampler_.draw({&row, 1});
            takeStep(row, !Mixed || inAnchor_.contains(row));
        }
    }

    std::vector<Branch> nextLaw() override {
        if (stagesBegun() == 0) {
            return {};
        }
        if constexpr (Mixed) {
            return branchOnMembership(poolOfOneRow(sampler_), inAnchor_, anchoredStep(), plainStep(1));
        }
        return {{1, anchoredStep(), sampler_.law(1)}};
    }

    std::size_t rows_;
    std::unique_ptr<Schedule> schedule_;
    std::size_t inner_;
    BatchSampler sampler_;
    SubsetDrawer anchorDrawer_;
    Buffer<RowIndex> anchorRows_;
    RowSet inAnchor_;
    std::size_t taken_ = 0;
};

class StreamingSvrg final : public Staged {
public:
    StreamingSvrg(const FirstOrderSetup& setup, const SolverContext& context)
        : Staged(setup, context),
          order_(problem().rows(), context.seed),
          anchorSize_(setup.options.is("start", "auto")
                          ? ceilingAtMost(problem().condition(), problem().rows())
                          : setup.options.size("start", problem().rows())),
          inner_(setup.options.is("inner", "auto")
                     ? ceilingAtMost(problem().condition() / (5 * stepSize() * problem().smoothness()),
                                     longestStage)
                     : setup.options.size("inner", longestStage)) {}

private:
    std::size_t nextAnchorSize() override { return used_ + anchorSize_ < problem().rows() ? anchorSize_ : 0; }

    Stage nextStage() override {
        if (nextAnchorSize() == 0) {
            return {};
        }
        const RowSpan batch = order_.prefix(used_ + anchorSize_).subspan(used_);
        used_ += std::exchange(anchorSize_, 3 * anchorSize_);
        return {batch, std::min<std::size_t>(1 + stageRandom().below(inner_), problem().rows() - used_)};
    }

    void planSteps(const Limit& limit) override {
        while (mayStep(limit)) {
            takeStep(order_.prefix(++used_).back(), true);
        }
    }

    std::vector<Branch> nextLaw() override {
        if (stagesBegun() == 0 || used_ == problem().rows()) {
            return {};
        }
        return {{1, anchoredStep(), {Draw::of(order_.after(used_), 1)}}};
    }

    Shuffle order_;
    std::size_t anchorSize_;
    std::size_t inner_;
    std::size_t used_ = 0;
};

template <bool Mixed>
MethodPlan planSvrg(const Problem& problem, const Options& options) {
    if (!options.is("inner", "auto")) {
        options.size("inner");
    }
    return FirstOrderSetup(problem, options, Memory::Anchor, [&] { return 0.25 / problem.smoothness(); })
        .plan<Svrg<Mixed>>();
}

MethodPlan planStreaming(const Problem& problem, const Options& options) {
    const double first = options.is("start", "auto") ? problem.condition() : options.number("start");
    if (ceilingAtMost(first, problem.rows()) == problem.rows()) {
        options.refuse("start", "streaming SVRG's first anchor of " + formatRounded(first) +
                                    " rows would use up all " + formatCount(problem.rows()) +
                                    "; give a smaller one here");
    }
    if (!options.is("inner", "auto")) {
        options.size("inner");
    } else if (problem.convexity() == 0) {
        options.refuse("inner", "with μ = 0 there is no κ to take it from; give the longest stage here");
    }
    MethodPlan plan = FirstOrderSetup(problem, options, Memory::Anchor, [&] {
                          return 0.1 / problem.smoothness();
                      }).plan<StreamingSvrg>();
    plan.sharesRows = plan.sharesRows && !options.is("inner", "auto");
    return plan;
}

Parameter automaticSize(const char* key, const char* title, const char* help) {
    return {.key = key,
            .title = title,
            .fallback = "auto",
            .range = Range::atLeast(1),
            .words = {"auto"},
            .help = help};
}

Parameter anchorChoice() {
    return {.key = "anchor",
            .title = "Next anchor",
            .kind = Kind::Choice,
            .fallback = "last",
            .words = {"last", "random"},
            .help = "Which of a stage's iterates the next stage starts from.",
            .advanced = true};
}

} // namespace

std::vector<Method> svrgMethods() {
    const Parameters growing = common::withStep(
        "1/(4L)",
        {common::schedule({{"kind", "recurrence"}, {"factor", 2}, {"add", 0}},
                          "The anchor's batch in each stage."),
         automaticSize("inner", "Stage length", "Steps in a stage; auto is the size of the anchor's batch."),
         anchorChoice(), common::sampling()});
    const char* practical =
        "Babanezhad, Ahmed, Virani, Schmidt, Konečný and Sallinen 2015, Stop wasting my gradients";
    return {
        {.name = "svrg",
         .title = "SVRG",
         .family = family::anchored,
         .summary = "Corrects a row's gradient by its value at an anchor whose full gradient is known.",
         .formula = "y = gᵢ(w) − gᵢ(w̃) + m̃",
         .source = "Johnson and Zhang 2013, Accelerating stochastic gradient descent using predictive "
                   "variance reduction",
         .parameters = common::withStep(
             "1/(4L)", {automaticSize("inner", "Stage length", "Steps in a stage; auto is n."),
                        anchorChoice(), common::sampling()}),
         .plan = planSvrg<false>},
        {.name = "growing-svrg",
         .title = "Growing SVRG",
         .family = family::anchored,
         .summary = "SVRG whose anchor gradient comes from a growing batch.",
         .formula = "y = gᵢ(w) − gᵢ(w̃) + m̃, with m̃ from 1, 2, 4, … rows",
         .source = practical,
         .parameters = growing,
         .scheduleUse = Method::ScheduleUse::Anchor,
         .plan = planSvrg<false>},
        {.name = "mixed-svrg",
         .title = "Mixed SVRG",
         .family = family::anchored,
         .summary = "Growing SVRG that takes a plain SGD step on rows outside the anchor's batch.",
         .formula = "y = gᵢ(w) − gᵢ(w̃) + m̃ inside the batch, and gᵢ(w) outside it",
         .source = practical,
         .parameters = growing,
         .scheduleUse = Method::ScheduleUse::Anchor,
         .plan = planSvrg<true>},
        {.name = "streaming-svrg",
         .title = "Streaming SVRG",
         .family = family::anchored,
         .summary = "SVRG that uses each row once, with anchor batches that triple.",
         .formula = "y = gᵢ(w) − gᵢ(w̃) + m̃, with m̃ from κ, 3κ, 9κ, … new rows",
         .source = "Frostig, Ge, Kakade and Sidford 2015, Competing with the empirical risk minimizer in a "
                   "single pass",
         .parameters = common::withStep(
             "1/(10L)",
             {automaticSize("start", "First anchor", "Rows in the first anchor's batch; auto is κ."),
              automaticSize("inner", "Longest stage", "A stage has 1 to this many steps; auto is κ/(5αL).")}),
         .plan = planStreaming},
    };
}

} // namespace crescendo
