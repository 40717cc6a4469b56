// dynaSAGA: SAGA on the first M(k) rows of one shuffle, with a step that falls as that sample grows.
#include "core/methods/estimators/common_keys.h"
#include "core/methods/estimators/growing_table.h"
#include "core/methods/estimators/recipe.h"
#include "core/support/text.h"

namespace crescendo {
namespace {

/// M(1): ⌈2κ⌉, or what replaces it.
std::size_t firstSample(const Problem& problem, const Options& options) {
    if (options.given("schedule")) {
        return makeSchedule(options, "schedule", problem.rows())->size({});
    }
    if (!options.is("start", "auto")) {
        return options.size("start", problem.rows());
    }
    if (problem.convexity() == 0) {
        options.refuse("start", "with μ = 0 there is no κ to start from; give the first sample size here");
    }
    return ceilingAtMost(2 * problem.condition(), problem.rows());
}

double stepForSample(const Problem& problem, std::size_t sample) {
    return 0.3 / (problem.smoothness() + problem.convexity() * real(sample));
}

/// It plans by positions in the shuffle, and turns those into rows a block at a time.
class DynaSaga final : public GrowingTable {
public:
    DynaSaga(const FirstOrderSetup& setup, const SolverContext& context)
        : GrowingTable(setup, context, Direction::Saga),
          first_(firstSample(problem(), setup.options)),
          schedule_(scheduleIfAny(setup.options, "schedule", problem().rows())),
          adaptive_(schedule_ && schedule_->adaptive()),
          alternates_(setup.options.is("strategy", "alternating")),
          admits_(setup.options.is("table", "gradient")),
          stepFollowsSample_(setup.followsOwnRule()),
          firstStep_(stepForSample(problem(), first_)),
          order_(problem().rows(), context.seed),
          random_(context.seed, Stream::Draws) {}

private:
    /// M(k) for the next iteration. It never shrinks.
    std::size_t nextSample() {
        const auto k = static_cast<std::size_t>(progress_.iterations);
        return std::max(sample_, schedule_ ? schedule_->size({k, sample_, passes()})
                                           : std::min(problem().rows(), std::max(first_, k / 2 + 1)));
    }

    /// One row has no variance, so a norm test looks at the whole sample, once per pass over it.
    bool testIsDue(std::size_t sample) const {
        return adaptive_ && sinceTest_ + 1 >= sample && sample < problem().rows();
    }

    std::size_t workWith(std::size_t sample) const {
        return 1 + (admits_ ? sample - sample_ : 0) + (testIsDue(sample) ? sample : 0);
    }

    std::size_t nextWork() override { return workWith(nextSample()); }

    void plan(const Limit& limit) override {
        bool tests = false;
        while (!tests && hasRoom(limit)) {
            const std::size_t next = nextSample();
            if (!affords(limit, workWith(next))) {
                break;
            }
            const std::size_t before = std::exchange(sample_, next);
            if (admits_ && sample_ > before) {
                admit(positions(before, sample_));
            }
            const bool forced = alternates_ && before > 0 && sample_ > before;
            takeRow(forced ? static_cast<RowIndex>(sample_ - 1) : random_.below(sample_),
                    stepFollowsSample_ ? stepForSample(problem(), sample_) / firstStep_ : 1);
            tests = testIsDue(sample_);
            ++sinceTest_;
        }
        progress_.sample = real(sample_);
        const RowSpan sample = order_.prefix(sample_);
        order_.lookUp(plannedRows());
        if (tests) {
            flush();
            inform(*schedule_, sample);
            countRows(sample, "");
            sinceTest_ = 0;
        }
    }

    RowSpan positions(std::size_t from, std::size_t to) const {
        return problem().allRows().subspan(from, to - from);
    }

    std::vector<Outcome> outcomesAmong(std::size_t from, std::size_t to) const {
        std::vector<Outcome> outcomes = outcomesOfOneRow(positions(from, to));
        for (Outcome& outcome : outcomes) {
            order_.lookUp(outcome.draws[0].pool);
        }
        return outcomes;
    }

    std::vector<Outcome> nextOutcomes() override {
        const std::size_t next = nextSample();
        if (next == sample_) {
            return outcomesAmong(0, sample_);
        }
        if (admits_) {
            return {}; // A is about to take in rows that are not drawn yet.
        }
        // A row just admitted is any of those outside the sample.
        const double fromOutside = alternates_ ? 1 : real(next - sample_) / real(next);
        std::vector<Outcome> outcomes = outcomesAmong(sample_, problem().rows());
        outcomes[0].probability = fromOutside;
        for (Outcome& outcome : fromOutside < 1 ? outcomesAmong(0, sample_) : std::vector<Outcome>()) {
            outcome.probability *= 1 - fromOutside;
            outcomes.push_back(std::move(outcome));
        }
        return outcomes;
    }

    std::size_t first_;
    std::unique_ptr<Schedule> schedule_;
    bool adaptive_;
    bool alternates_;
    bool admits_;
    bool stepFollowsSample_;
    double firstStep_;
    Shuffle order_;
    Random random_;
    std::size_t sample_ = 0;
    std::size_t sinceTest_ = 0;
};

void prepareDynaSaga(FirstOrderSetup& setup) {
    const Options& options = setup.options;
    if (options.given("schedule") && !options.is("start", "auto")) {
        options.refuse("start", "has no effect beside a schedule, which gives the first sample size itself");
    }
}

double firstDynaSagaStep(const FirstOrderSetup& setup) {
    return stepForSample(*setup.problem, firstSample(*setup.problem, setup.options));
}

void warnIfSampleCannotGrow(const FirstOrderSetup& setup, MethodPlan& plan) {
    const Problem& problem = *setup.problem;
    const Options& options = setup.options;
    if (firstSample(problem, options) < problem.rows() || options.given("schedule") ||
        !options.is("start", "auto")) {
        return;
    }
    const bool belowPapersPenalty = problem.l2() * std::sqrt(real(problem.rows())) < 0.99;
    plan.warnings.push_back(
        "The sample never grows, because 2κ = " + formatRounded(2 * problem.condition()) +
        " is not below n. Set start, or " +
        (belowPapersPenalty ? "l2 = \"1/sqrt(n)\"." : "lower κ by scaling the data or raising l2."));
}

/// Daneshmand, Lucchi and Hofmann: Lemma 1, Lemma 5 and Proposition 2, with H(m) = D/m.
Bounds dynaSagaGuides(const Derivation& d) {
    const double kappa = d.smoothness / d.mu;
    const double constant = d.statisticalConstant;
    const auto growing = [&](double k) {
        const double m = k / 2;
        return m < kappa || m > d.n ? notANumber
                                    : constant / m + 2 * kappa * d.firstGap * std::pow(kappa / m, 2);
    };
    const auto bestFixed = [&](double k) {
        const double m =
            std::min(d.n, std::max(kappa, k / std::max(1.0, std::log(k * d.firstGap / constant))));
        return k < kappa ? notANumber : constant / m + d.firstGap * std::exp(-k / m);
    };
    return {
        d.geometric("idealised SAGA rate", Quantity::Gap, d.firstGap, std::min(1 / d.n, 1 / kappa), false),
        d.along("idealised U(2m, m)", Quantity::Gap, false, growing),
        d.along("idealised best fixed sample", Quantity::Gap, false, bestFixed),
        d.along("idealised H(n)", Quantity::Gap, false, [&](double) { return constant / d.n; })};
}

} // namespace

Method dynaSagaMethod() {
    return firstOrderMethod(
        {.name = "dynasaga",
         .title = "dynaSAGA",
         .family = family::growing,
         .summary =
             "SAGA on a sample that starts small and grows, by default by a row in every other iteration.",
         .formula = "one row of the first M(k) = max(⌈2κ⌉, ⌈k/2⌉); y = gᵢ − storedᵢ + A/t",
         .source = "Daneshmand, Lucchi and Hofmann 2016, Starting small: learning with adaptive sample sizes",
         .parameters = {{.key = "start",
                         .title = "First sample",
                         .fallback = "auto",
                         .range = Range::atLeast(1),
                         .words = {"auto"},
                         .help = "The size of the first sample; auto is 2κ."},
                        {.key = "strategy",
                         .title = "Strategy",
                         .kind = Kind::Choice,
                         .fallback = "alternating",
                         .words = {"alternating", "linear"},
                         .help =
                             "alternating takes each row as it is admitted; linear always draws uniformly."},
                        common::schedule({}, "Replaces M(k)."),
                        {.key = "table",
                         .title = "Table starts",
                         .kind = Kind::Choice,
                         .fallback = "empty",
                         .words = {"empty", "gradient"},
                         .help =
                             "gradient enters each admitted row with gᵢ(w₀), as the paper's listing does.",
                         .advanced = true},
                        common::penalty()},
         .stepFollowsRule = true,
         .bounds = dynaSagaGuides},
        {.estimator = makeEstimator<DynaSaga>,
         .memory = Recipe::Memory::Table,
         .rows = Recipe::Rows::Own,
         .stepFormula = "0.3/(L + μM(k))",
         .automaticStep = firstDynaSagaStep,
         .prepare = prepareDynaSaga,
         .review = warnIfSampleCannotGrow});
}

} // namespace crescendo
