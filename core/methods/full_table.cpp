// Methods whose table has every row from the start: SAG, SAGA and SAG with small steps.
#include "core/methods/estimators/first_order.h"
#include "core/methods/families.h"
#include "core/support/eigen_view.h"

namespace crescendo {
namespace {

using Memory = EngineSpec::Memory;

class FullTable : public FirstOrderSolver {
protected:
    FullTable(const FirstOrderSetup& setup, const SolverContext& context, Direction direction,
              std::string_view sampling, bool fills)
        : FirstOrderSolver(setup, context),
          subset_(subsetOf(setup, context)),
          units_(subset_.empty() ? problem().allRows().first(groups().count()) : RowSpan(subset_)),
          batch_(setup.options.given("batch") ? setup.options.size("batch", units_.size()) : 1),
          step_(tableStep(direction, batch_, 0, units_.size())),
          sampler_(sampling, units_.size(), context.seed),
          mustFill_(fills) {
        const std::size_t rows = groups().rowsIn(units_);
        // Chunks store sums of row gradients, so the weights are divided by their mean size.
        step_.sumWeight *= real(units_.size()) / real(rows);
        step_.rowWeight *= real(units_.size()) / real(rows);
        progress_.sample = real(rows);
        setStored(units_.size(), rows);
    }

    void plan(const Limit& limit) override {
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
            toUnits(rows);
            work = groups().rowsIn(rows);
            addIteration(step_, work);
        }
        progress_.batch = progress_.resampled = real(work);
        progress_.fresh = 0;
    }

private:
    std::vector<RowIndex> subsetOf(const FirstOrderSetup& setup, const SolverContext& context) const {
        if (!setup.options.given("subsample")) {
            return {};
        }
        const double share =
            real(setup.options.size("subsample", problem().rows())) / real(setup.engine.chunk);
        Shuffle shuffle(groups().count(), context.seed, 2);
        const RowSpan chosen = shuffle.prefix(ceilingAtMost(share, groups().count()));
        std::vector<RowIndex> subset(chosen.begin(), chosen.end());
        std::ranges::sort(subset);
        return subset;
    }

    std::size_t nextWork() final {
        return groups().mostRowsIn(batch_) + (mustFill_ ? groups().rowsIn(units_) : 0);
    }

    void toUnits(std::span<RowIndex> positions) const {
        for (std::size_t i = 0; !subset_.empty() && i < positions.size(); ++i) {
            positions[i] = subset_[positions[i]];
        }
    }

    std::vector<Branch> nextLaw() override {
        if (mustFill_) {
            return {};
        }
        std::vector<Draw> draws = sampler_.law(batch_);
        for (Draw& draw : draws) {
            toUnits(draw.pool);
        }
        return {{1, step_, std::move(draws)}};
    }

    std::vector<RowIndex> subset_;
    RowSpan units_;
    std::size_t batch_;
    Step step_;
    BatchSampler sampler_;
    bool mustFill_;
};

template <Direction Rule>
class Classic final : public FullTable {
public:
    Classic(const FirstOrderSetup& setup, const SolverContext& context)
        : FullTable(setup, context, Rule, setup.options.text("sampling"),
                    !setup.options.is("table", "zero")) {}
};

double smallStep(const Problem& problem) {
    return 0.4 / (problem.smoothness() * real(problem.rows()));
}

/// Glasmachers' Lemma 2 needs a smooth objective and a constant step no larger than his.
bool canCertify(const Problem& problem, const Options& options, double step) {
    return !problem.definition().estimatesSmoothness && problem.l1() == 0 && options.is("decay", "none") &&
           step <= smallStep(problem) * (1 + 1e-12);
}

class SmallStepSag final : public FullTable {
public:
    SmallStepSag(const FirstOrderSetup& setup, const SolverContext& context)
        : FullTable(setup, context, Direction::Sag, "cyclic", true),
          weights_(problem().dimension()),
          estimate_(problem().dimension()) {
        if (context.steps.size() <= 1 && canCertify(problem(), setup.options, stepSize())) {
            tolerance_ =
                setup.options.given("tolerance") ? setup.options.number("tolerance") : context.tolerance;
        }
        // ‖a‖ costs a sweep over the weights, so it is taken only often enough to add little.
        const double steps = 64 * real(problem().dimension()) / problem().rowCost();
        period_ = static_cast<std::int64_t>(std::clamp(steps, 1.0, real(problem().rows())));
    }

private:
    void plan(const Limit& limit) override {
        if (tolerance_ == 0) {
            FullTable::plan(limit);
            return;
        }
        const std::int64_t due = (progress_.iterations / period_ + 1) * period_;
        FullTable::plan({limit.gradients, std::min(limit.iterations, due), limit.strict});
        if (progress_.iterations == due && 2 * estimateNorm() <= tolerance_) {
            stopReason_ = StopReason::Converged;
        }
    }

    /// ‖a‖ of the latest step, where a = A/n + λw' and the weights have since moved from w' to w' − αa.
    double estimateNorm() {
        flush();
        engine().read(weights_, estimate_);
        problem().finishGradient(estimate_, problem().rows(), weights_);
        view(estimate_).head(eigenSize(problem().penalised())) /= 1 - stepSize() * problem().l2();
        return view(estimate_).norm();
    }

    Vector weights_;
    Vector estimate_;
    double tolerance_ = 0;
    std::int64_t period_ = 1;
};

template <Direction Rule>
MethodPlan planClassic(const Problem& problem, const Options& options) {
    options.size("batch");
    if (options.given("subsample")) {
        options.size("subsample");
    }
    const auto step = [&] { return (Rule == Direction::Sag ? 1 : 1.0 / 3) / problem.smoothness(); };
    return FirstOrderSetup(problem, options, Memory::Table, step).plan<Classic<Rule>>();
}

MethodPlan planSmallSteps(const Problem& problem, const Options& options) {
    MethodPlan plan = FirstOrderSetup(problem, options, Memory::Table, [&] {
                          return smallStep(problem);
                      }).plan<SmallStepSag>();
    if (options.given("tolerance") &&
        (options.is("step", "tune") ||
         !canCertify(problem, options, plan.step * options.number("step_scale")))) {
        options.refuse(
            "tolerance",
            "can be certified only with a known L, l1 = 0, no decay and a step of at most 2/(5Ln); "
            "the tolerance in [budget] works with any");
    }
    return plan;
}

Parameters classicParameters(const char* automaticStep) {
    return common::withStep(
        automaticStep,
        {common::batch(),
         {.key = "table",
          .title = "Table starts",
          .kind = Kind::Choice,
          .fallback = "zero",
          .words = {"zero", "gradient", "centred"},
          .help = "With zeros, with gᵢ(w₀), or with gᵢ(w₀) minus their mean. Filling costs a pass.",
          .advanced = true},
         common::sampling(),
         {.key = "subsample",
          .title = "Subsample",
          .range = Range::atLeast(1),
          .help = "Runs on one fixed random subset of this many rows, such as n/log(n).",
          .advanced = true},
         common::chunk(),
         common::penalty()});
}

} // namespace

std::vector<Method> fullTableMethods() {
    return {
        {.name = "sag",
         .title = "SAG",
         .family = family::table,
         .summary = "Steps along the mean of every row's latest gradient.",
         .formula = "y = (A + D)/n",
         .source =
             "Schmidt, Le Roux and Bach 2017, Minimizing finite sums with the stochastic average gradient",
         .parameters = classicParameters("1/L"),
         .plan = planClassic<Direction::Sag>},
        {.name = "saga",
         .title = "SAGA",
         .family = family::table,
         .summary = "Corrects a row's gradient by its stored one, which leaves the estimate unbiased.",
         .formula = "y = gᵢ − storedᵢ + A/n",
         .source =
             "Defazio, Bach and Lacoste-Julien 2014, SAGA: a fast incremental gradient method with support "
             "for non-strongly convex composite objectives",
         .parameters = classicParameters("1/(3L)"),
         .plan = planClassic<Direction::Saga>},
        {.name = "small-step-sag",
         .title = "Small-step SAG",
         .family = family::table,
         .summary = "Cyclic SAG with steps so small that it can certify its own gradient norm.",
         .formula = "a = (A + D)/n + λw; stop when 2‖a‖ ≤ tolerance",
         .source = "Glasmachers 2016, Small stochastic average gradient steps",
         .parameters = common::withStep(
             "2/(5Ln)", {{.key = "tolerance",
                          .title = "Tolerance",
                          .kind = Kind::Number,
                          .range = Range::positive(),
                          .help = "Stops once ‖∇F‖ is certainly below this; by default the budget's."}}),
         .plan = planSmallSteps},
    };
}

} // namespace crescendo
