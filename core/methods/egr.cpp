// Evolving gradient resampling: each iteration adds uₖ new rows to the table and refreshes sₖ old ones.
#include "core/methods/estimators/first_order.h"
#include "core/methods/families.h"

namespace crescendo {
namespace {

class Egr final : public FirstOrderSolver {
public:
    Egr(const FirstOrderSetup& setup, const SolverContext& context)
        : FirstOrderSolver(setup, context),
          units_(groups().count()),
          schedule_(makeSchedule(setup.options, "schedule", units_)),
          resample_(setup.options.given("resample") ? makeSchedule(setup.options, "resample", units_)
                                                    : nullptr),
          initial_(setup.options.given("initial") ? setup.options.size("initial", units_) : 0),
          direction_(setup.options.is("direction", "sag") ? Direction::Sag : Direction::Saga),
          onlyAdds_(setup.options.is("direction", "only-add")),
          order_(units_, context.seed),
          drawer_(units_, context.seed) {
        setStored(0, 0);
    }

private:
    struct Sizes {
        std::size_t fresh;
        std::size_t old;
    };

    Sizes nextSizes() {
        const auto k = static_cast<std::size_t>(progress_.iterations);
        const std::size_t scheduled = schedule_->size(k, taken_);
        const std::size_t fresh = k == 0 && initial_ > 0 ? initial_ : scheduled;
        const std::size_t old =
            std::min(resample_ ? resample_->size(k, taken_) : schedule_->resampled(k, taken_), taken_);
        return onlyAdds_ ? Sizes{std::min(fresh + old, units_ - taken_), 0}
                         : Sizes{std::min(fresh, units_ - taken_), old};
    }

    /// Chunks store sums of row gradients, so the weights are divided by their mean size.
    Step stepFor(Sizes sizes, double rowsPerUnit) const {
        Step step =
            onlyAdds_ ? plainStep(sizes.fresh) : tableStep(direction_, sizes.old, sizes.fresh, taken_);
        if (groups().chunked()) {
            step.sumWeight /= rowsPerUnit;
            step.rowWeight /= rowsPerUnit;
        }
        return step;
    }

    std::size_t nextWork() override {
        const Sizes sizes = nextSizes();
        return groups().mostRowsIn(sizes.fresh + sizes.old);
    }

    void plan(const Limit& limit) override {
        const bool adaptive = schedule_->adaptive() || (resample_ && resample_->adaptive());
        const bool needsRowsAtOnce = adaptive || groups().chunked();
        do {
            const Sizes sizes = nextSizes();
            if (sizes.fresh + sizes.old == 0) {
                stopReason_ = StopReason::DataExhausted;
                break;
            }
            if (!affords(limit, groups().mostRowsIn(sizes.fresh + sizes.old))) {
                break;
            }
            const std::span<RowIndex> rows = nextRows(sizes.fresh + sizes.old);
            for (std::size_t i = 0; i < sizes.fresh; ++i) {
                rows[i] = static_cast<RowIndex>(taken_ + i);
            }
            if (sizes.old > 0) {
                drawer_.draw(taken_, rows.subspan(sizes.fresh));
            }
            if (needsRowsAtOnce) {
                order_.prefix(taken_ + sizes.fresh);
                order_.lookUp(rows);
            }
            for (Schedule* schedule : {schedule_.get(), resample_.get()}) {
                if (adaptive && schedule != nullptr && schedule->adaptive()) {
                    inform(*schedule, rows);
                }
            }
            take(sizes, rows);
        } while (!adaptive && hasRoom(limit));
        if (!needsRowsAtOnce) {
            order_.prefix(taken_);
            order_.lookUp(plannedRows());
        }
    }

    void take(Sizes sizes, RowSpan rows) {
        const std::size_t freshRows = groups().rowsIn(rows.first(sizes.fresh));
        const std::size_t work = groups().rowsIn(rows);
        takenRows_ += freshRows;
        addIteration(stepFor(sizes, onlyAdds_ ? real(work) / real(sizes.fresh)
                                              : real(takenRows_) / real(taken_ + sizes.fresh)),
                     work);
        taken_ += sizes.fresh;
        progress_.batch = real(work);
        progress_.fresh = real(freshRows);
        progress_.resampled = real(work - freshRows);
        progress_.sample = real(takenRows_);
        if (!onlyAdds_) {
            setStored(taken_, takenRows_);
        }
    }

    std::vector<Branch> nextLaw() override {
        const Sizes sizes = nextSizes();
        if (sizes.fresh + sizes.old == 0) {
            return {};
        }
        // The mean size of the chunks to come stands in for that of the ones that will be drawn.
        const double toCome =
            taken_ < units_ ? real(problem().rows() - takenRows_) / real(units_ - taken_) : 0;
        const double rowsPerUnit =
            onlyAdds_ ? toCome : (real(takenRows_) + toCome * real(sizes.fresh)) / real(taken_ + sizes.fresh);
        return {{1,
                 stepFor(sizes, rowsPerUnit),
                 {Draw::of(order_.after(taken_), sizes.fresh), Draw::of(order_.prefix(taken_), sizes.old)}}};
    }

    std::size_t units_;
    std::unique_ptr<Schedule> schedule_;
    std::unique_ptr<Schedule> resample_;
    std::size_t initial_;
    Direction direction_;
    bool onlyAdds_;
    Shuffle order_;
    SubsetDrawer drawer_;
    std::size_t taken_ = 0; ///< t, in units.
    std::size_t takenRows_ = 0;
};

MethodPlan planEgr(const Problem& problem, const Options& options) {
    const auto memory =
        options.is("direction", "only-add") ? EngineSpec::Memory::None : EngineSpec::Memory::Table;
    if (options.given("initial")) {
        options.size("initial");
    }
    return FirstOrderSetup(problem, options, memory, [&] { return 1 / (3 * problem.smoothness()); })
        .plan<Egr>();
}

std::string egrTitle(const Settings& run) {
    if (run["direction"] == Value("only-add")) {
        return "Dynamic sampling";
    }
    const Value kind = run["schedule"].isTable() ? run["schedule"].table()["kind"] : Value("exponential");
    const char* growth =
        kind == "constant" ? "-lin" : (kind == "linear" ? "-quad" : (kind == "exponential" ? "-exp" : ""));
    return std::string("EGR") + (run["schedule"].isList() ? "" : growth);
}

Settings withSchedule(const char* kind, const char* key, Value value) {
    return {{"schedule", Settings{{"kind", kind}, {key, std::move(value)}}}};
}

} // namespace

std::vector<Method> egrMethods() {
    Settings onlyAdd = withSchedule("exponential", "rate", 0.005);
    onlyAdd.set("direction", "only-add");
    return {
        {.name = "egr",
         .title = "EGR",
         .family = family::growing,
         .summary =
             "Grows a table of gradients by adding new rows and refreshing old ones in each iteration.",
         .formula = "y = ((s/t)·A + D)/(s + u), or (A + D)/(t + u) in the SAG direction",
         .source = "Byrd, Nocedal, Oztoprak and Solntsev 2016, An evolving gradient resampling method for "
                   "stochastic optimization",
         .parameters = common::withStep(
             "1/(3L)",
             {common::schedule({{"kind", "exponential"}, {"rate", 0.005}},
                               "The new rows uₖ, and by default the resampled rows sₖ."),
              {.key = "direction",
               .title = "Direction",
               .kind = Kind::Choice,
               .fallback = "saga",
               .words = {"saga", "sag", "only-add"},
               .help = "only-add takes uₖ + sₖ new rows and keeps no table, which is dynamic sampling."},
              {.key = "resample",
               .title = "Resample",
               .kind = Kind::Schedule,
               .help = "A schedule of its own for sₖ, whose sizes may be 0.",
               .advanced = true},
              {.key = "initial",
               .title = "First batch",
               .range = Range::atLeast(1),
               .help = "Replaces u₀. With n the method only updates, and never adds.",
               .advanced = true},
              common::chunk(),
              common::penalty()}),
         .presets = {{"EGR-lin", "EGR with batches of one size, so that its table grows linearly.",
                      withSchedule("constant", "size", 10)},
                     {"EGR-quad", "EGR with linearly growing batches, so that its table grows quadratically.",
                      withSchedule("linear", "rate", 0.01)},
                     {"EGR-exp", "EGR whose batches and table both grow exponentially.",
                      withSchedule("exponential", "rate", 0.005)},
                     {"Dynamic sampling",
                      "Ever larger batches of new rows and no table, until the data run out.", onlyAdd}},
         .scheduleUse = Method::ScheduleUse::NewRows,
         .titleFor = egrTitle,
         .plan = planEgr}};
}

} // namespace crescendo
