// Methods that draw one row at a time into a table that starts empty: SAG-init, SAGA-init and dynaSAGA.
#include "core/methods/estimators/first_order.h"
#include "core/methods/families.h"
#include "core/support/text.h"

namespace crescendo {
namespace {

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

    std::vector<Branch> lawOfOneRow(RowSpan pool) const {
        return branchOnMembership(pool, inTable_,
                                  tableStep(direction_, 1, 0, std::max<std::size_t>(stored_, 1)),
                                  tableStep(direction_, 0, 1, stored_));
    }

private:
    Direction direction_;
    RowSet inTable_;
    std::size_t stored_ = 0;
};

template <Direction Rule>
class Init final : public GrowingTable {
public:
    Init(const FirstOrderSetup& setup, const SolverContext& context)
        : GrowingTable(setup, context, Rule),
          sampler_(setup.options.text("sampling"), problem().rows(), context.seed) {
        progress_.sample = real(problem().rows());
    }

private:
    void plan(const Limit& limit) override {
        while (hasRoom(limit)) {
            RowIndex row = 0;
            sampler_.draw({&row, 1});
            takeRow(row, 1);
        }
    }
    std::size_t nextWork() override { return 1; }
    std::vector<Branch> nextLaw() override { return lawOfOneRow(poolOfOneRow(sampler_)); }

    BatchSampler sampler_;
};

/// M(1): ⌈2κ⌉, or what replaces it.
std::size_t firstSample(const Problem& problem, const Options& options) {
    if (options.given("schedule")) {
        return makeSchedule(options, "schedule", problem.rows())->size(0, 0);
    }
    if (!options.is("start", "auto")) {
        return options.size("start", problem.rows());
    }
    if (problem.convexity() == 0) {
        options.refuse("start", "with μ = 0 there is no κ to start from; give the first sample size here");
    }
    return ceilingAtMost(2 * problem.condition(), problem.rows());
}

double automaticStep(const Problem& problem, std::size_t sample) {
    return 0.3 / (problem.smoothness() + problem.convexity() * real(sample));
}

/// It plans by positions in the shuffle, and turns those into rows a block at a time.
class DynaSaga final : public GrowingTable {
public:
    DynaSaga(const FirstOrderSetup& setup, const SolverContext& context)
        : GrowingTable(setup, context, Direction::Saga),
          first_(firstSample(problem(), setup.options)),
          schedule_(setup.options.given("schedule")
                        ? makeSchedule(setup.options, "schedule", problem().rows())
                        : nullptr),
          adaptive_(schedule_ && schedule_->adaptive()),
          alternates_(setup.options.is("strategy", "alternating")),
          admits_(setup.options.is("table", "gradient")),
          stepFollowsSample_(setup.options.is("step", "auto") || setup.options.is("step", "tune")),
          firstStep_(automaticStep(problem(), first_)),
          order_(problem().rows(), context.seed),
          random_(context.seed, Stream::Draws) {}

private:
    /// M(k) for the next iteration. It never shrinks.
    std::size_t nextSample() {
        const auto k = static_cast<std::size_t>(progress_.iterations);
        return std::max(sample_, schedule_ ? schedule_->size(k, sample_)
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
                    stepFollowsSample_ ? automaticStep(problem(), sample_) / firstStep_ : 1);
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

    std::vector<Branch> lawAmong(std::size_t from, std::size_t to) const {
        std::vector<Branch> law = lawOfOneRow(positions(from, to));
        for (Branch& branch : law) {
            order_.lookUp(branch.draws[0].pool);
        }
        return law;
    }

    std::vector<Branch> nextLaw() override {
        const std::size_t next = nextSample();
        if (next == sample_) {
            return lawAmong(0, sample_);
        }
        if (admits_) {
            return {}; // A is about to take in rows that are not drawn yet.
        }
        // A row just admitted is any of those outside the sample.
        const double fromOutside = alternates_ ? 1 : real(next - sample_) / real(next);
        std::vector<Branch> law = lawAmong(sample_, problem().rows());
        law[0].probability = fromOutside;
        for (Branch& branch : fromOutside < 1 ? lawAmong(0, sample_) : std::vector<Branch>()) {
            branch.probability *= 1 - fromOutside;
            law.push_back(std::move(branch));
        }
        return law;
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

template <Direction Rule>
MethodPlan planInit(const Problem& problem, const Options& options) {
    const auto step = [&] { return (Rule == Direction::Sag ? 1 : 1.0 / 3) / problem.smoothness(); };
    return FirstOrderSetup(problem, options, EngineSpec::Memory::Table, step).plan<Init<Rule>>();
}

MethodPlan planDynaSaga(const Problem& problem, const Options& options) {
    if (options.given("schedule") && !options.is("start", "auto")) {
        options.refuse("start", "has no effect beside a schedule, which gives the first sample size itself");
    }
    const std::size_t first = firstSample(problem, options);
    const auto step = [&] { return automaticStep(problem, first); };
    MethodPlan plan = FirstOrderSetup(problem, options, EngineSpec::Memory::Table, step).plan<DynaSaga>();
    if (first == problem.rows() && !options.given("schedule") && options.is("start", "auto")) {
        plan.warnings.push_back("The sample never grows, because 2κ = " +
                                formatRounded(2 * problem.condition()) + " is not below n. Set start, or " +
                                (problem.definition().l2 * std::sqrt(real(problem.rows())) < 0.99
                                     ? "l2 = \"1/sqrt(n)\"."
                                     : "lower κ by scaling the data or raising l2."));
    }
    return plan;
}

} // namespace

std::vector<Method> growingTableMethods() {
    const char* egrPaper = "Byrd, Nocedal, Oztoprak and Solntsev 2016, after Schmidt, Le Roux and Bach";
    return {
        {.name = "dynasaga",
         .title = "dynaSAGA",
         .family = family::growing,
         .summary = "SAGA on a sample that starts small and gains a row in every other iteration.",
         .formula = "one row of the first M(k) = max(⌈2κ⌉, ⌈k/2⌉); y = gᵢ − storedᵢ + A/t",
         .source = "Daneshmand, Lucchi and Hofmann 2016, Starting small: learning with adaptive sample sizes",
         .parameters = common::withStep(
             "0.3/(L + μM(k))",
             {{.key = "start",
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
               .help = "alternating takes each row as it is admitted; linear always draws uniformly."},
              common::schedule({}, "Replaces M(k)."),
              {.key = "table",
               .title = "Table starts",
               .kind = Kind::Choice,
               .fallback = "empty",
               .words = {"empty", "gradient"},
               .help = "gradient enters each admitted row with gᵢ(w₀), as the paper's listing does.",
               .advanced = true},
              common::penalty()}),
         .scheduleUse = Method::ScheduleUse::Sample,
         .plan = planDynaSaga},
        {.name = "sag-init",
         .title = "SAG-init",
         .family = family::table,
         .summary = "SAG that averages over only the rows it has seen.",
         .formula = "y = (A + D)/(t + u)",
         .source = egrPaper,
         .parameters = common::withStep("1/L", {common::sampling(), common::penalty()}),
         .plan = planInit<Direction::Sag>},
        {.name = "saga-init",
         .title = "SAGA-init",
         .family = family::table,
         .summary = "SAGA over the rows it has seen, with a plain SGD step on a new row.",
         .formula = "y = gᵢ − storedᵢ + A/t for a row in the table, and gᵢ for a new one",
         .source = egrPaper,
         .parameters = common::withStep("1/(3L)", {common::sampling(), common::penalty()}),
         .plan = planInit<Direction::Saga>},
    };
}

} // namespace crescendo
