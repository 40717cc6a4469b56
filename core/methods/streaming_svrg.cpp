// SVRG that takes all its rows, for anchors and steps alike, from one shuffle until that ends.
#include "core/methods/estimators/common_keys.h"
#include "core/methods/estimators/recipe.h"
#include "core/methods/estimators/staged.h"
#include "core/support/text.h"

namespace crescendo {
namespace {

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

    std::vector<Outcome> nextOutcomes() override {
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

void prepareStreaming(FirstOrderSetup& setup) {
    const Problem& problem = *setup.problem;
    const Options& options = setup.options;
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
}

/// The automatic length of a stage depends on the step.
void reviewStreaming(const FirstOrderSetup& setup, MethodPlan& plan) {
    plan.sharesRows = plan.sharesRows && !setup.options.is("inner", "auto");
}

} // namespace

Method streamingSvrgMethod() {
    return firstOrderMethod(
        {.name = "streaming-svrg",
         .title = "Streaming SVRG",
         .family = family::anchored,
         .summary = "SVRG that uses each row once, with anchor batches that triple.",
         .formula = "y = gᵢ(w) − gᵢ(w̃) + m̃, with m̃ from κ, 3κ, 9κ, … new rows",
         .source = "Frostig, Ge, Kakade and Sidford 2015, Competing with the empirical risk minimizer in a "
                   "single pass",
         .parameters = {common::automaticSize("start", "First anchor",
                                              "Rows in the first anchor's batch; auto is κ."),
                        common::automaticSize("inner", "Longest stage",
                                              "A stage has 1 to this many steps; auto is κ/(5αL).")}},
        {.estimator = makeEstimator<StreamingSvrg>,
         .memory = Recipe::Memory::Anchor,
         .rows = Recipe::Rows::Own,
         .stepFormula = "1/(10L)",
         .automaticStep = stepOverL<10>,
         .prepare = prepareStreaming,
         .review = reviewStreaming});
}

} // namespace crescendo
