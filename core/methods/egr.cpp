// Evolving gradient resampling: each iteration adds uₖ new rows to the table and refreshes sₖ old ones.
#include "core/methods/estimators/common_keys.h"
#include "core/methods/estimators/recipe.h"
#include "core/support/text.h"

namespace crescendo {
namespace {

/// uₖ and sₖ, in rows or chunks.
class EgrSizes {
public:
    struct Batch {
        std::size_t fresh;
        std::size_t old;
    };

    EgrSizes(const Options& options, std::size_t rows, std::size_t units)
        : units_(units),
          chunk_(options.size("chunk", rows)),
          schedule_(makeSchedule(options, "schedule", units)),
          resample_(scheduleIfAny(options, "resample", units)),
          initial_(options.given("initial") ? options.size("initial", units) : 0),
          onlyAdds_(options.is("direction", "only-add")) {
        if (schedule_->goesByPasses()) {
            schedule_ = makeSchedule(options, "schedule", rows); // It counts rows, not chunks.
        }
        for (Schedule* schedule : {schedule_.get(), resample_.get()}) {
            if (schedule != nullptr && schedule->adaptive()) {
                adaptive_.push_back(schedule);
            }
        }
    }

    Batch at(const Schedule::Position& position) {
        const std::size_t taken = position.taken;
        const std::size_t scheduled = schedule_->size(position);
        if (schedule_->goesByPasses()) {
            return split(std::clamp<std::size_t>((scheduled + chunk_ / 2) / chunk_, 1, units_), taken);
        }
        const std::size_t fresh = position.k == 0 && initial_ > 0 ? initial_ : scheduled;
        const std::size_t old =
            std::min(resample_ ? resample_->size(position) : schedule_->resampled(position), taken);
        if (onlyAdds_) {
            return {std::min(fresh + old, units_ - taken), 0};
        }
        return {std::min(fresh, units_ - taken), old};
    }

    bool onlyAdds() const { return onlyAdds_; }
    bool adaptive() const { return !adaptive_.empty(); }
    std::span<Schedule* const> adaptiveSchedules() const { return adaptive_; }

private:
    /// Half new and half resampled, as far as there are rows of each kind.
    Batch split(std::size_t total, std::size_t taken) const {
        const std::size_t left = units_ - taken;
        if (onlyAdds_) {
            return {std::min(total, left), 0};
        }
        const std::size_t fresh = std::min(total - std::min(total / 2, taken), left);
        return {fresh, total - fresh};
    }

    std::size_t units_;
    std::size_t chunk_;
    std::unique_ptr<Schedule> schedule_;
    std::unique_ptr<Schedule> resample_;
    std::vector<Schedule*> adaptive_;
    std::size_t initial_;
    bool onlyAdds_;
};

class Egr final : public FirstOrderSolver {
public:
    Egr(const FirstOrderSetup& setup, const SolverContext& context)
        : FirstOrderSolver(setup, context),
          units_(groups().count()),
          sizes_(setup.options, problem().rows(), units_),
          direction_(setup.options.is("direction", "sag") ? Direction::Sag : Direction::Saga),
          onlyAdds_(sizes_.onlyAdds()),
          order_(units_, context.seed),
          drawer_(units_, context.seed) {
        setStored(0, 0);
    }

private:
    using Sizes = EgrSizes::Batch;

    Sizes nextSizes() {
        return sizes_.at({static_cast<std::size_t>(progress_.iterations), taken_, passes()});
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
        const bool adaptive = sizes_.adaptive();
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
            for (Schedule* schedule : sizes_.adaptiveSchedules()) {
                inform(*schedule, rows);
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

    std::vector<Outcome> nextOutcomes() override {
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
    EgrSizes sizes_;
    Direction direction_;
    bool onlyAdds_;
    Shuffle order_;
    SubsetDrawer drawer_;
    std::size_t taken_ = 0; ///< t, in units.
    std::size_t takenRows_ = 0;
};

void prepareEgr(FirstOrderSetup& setup) {
    if (setup.options.is("direction", "only-add")) {
        setup.engine.memory = Recipe::Memory::None;
    }
    if (setup.options.given("initial")) {
        setup.options.size("initial");
    }
    const bool goesByPasses = makeSchedule(setup.options, "schedule", setup.problem->rows())->goesByPasses();
    for (const char* key : {"resample", "initial"}) {
        if (goesByPasses && setup.options.given(key)) {
            setup.options.refuse(
                key, "has no effect beside a schedule by passes, which gives all rows of an iteration");
        }
    }
}

/// Byrd, Nocedal, Oztoprak and Solntsev, Lemma 2: the spectral radius of their matrix (3.18), which is
/// block triangular, at the step (3.21) with β = ½. It gives a slope, not a level, and only while rows last.
Bounds egrGuides(const Derivation& d) {
    d.requireWord("direction", "sag");
    const Options schedule = scheduleOptions(d.options, "schedule");
    require(schedule.is("kind", "exponential") && schedule.number("rate") < 1,
            "an exponential schedule with a rate below 1");
    require(!d.options.given("resample") && !d.options.given("initial") && d.options.number("chunk") == 1,
            "no resample, initial or chunk");
    const double eta = schedule.number("rate");
    const std::string r = formatExact(eta);
    d.requireStep(std::min(eta / (1 - eta) * d.mu / d.smoothness / (d.mu + d.smoothness), 1 / d.smoothness),
                  "min(" + r + "/(1-" + r + ")*mu/L/(mu+L), 1/L)");
    const double keep = (1 - eta) / (1 + eta);
    const double coupling = d.step * d.smoothness;
    const double first = keep * (1 + coupling);
    const double second = 1 - d.step * d.mu;
    const double block =
        (first + second) / 2 + std::sqrt(std::pow((first - second) / 2, 2) + keep * coupling * coupling);
    const double radius = std::max(block, 1 / std::sqrt(1 + eta));
    const double lastIteration = std::log(d.n) / std::log1p(eta);
    return {d.along("rate for unrounded sizes", Quantity::Distance, false, [&](double k) {
        return k > lastIteration ? notANumber : d.firstDistance * std::pow(radius, k);
    })};
}

/// The paper names its forms by how the table grows, which is one order faster than the batch.
Method::Title egrTitle(const Settings& run) {
    if (run["direction"] == Value("only-add")) {
        return {"Dynamic sampling"};
    }
    const Value& schedule = run["schedule"];
    const Value kind = schedule.isTable() ? schedule.table()["kind"] : Value("exponential");
    for (const auto& [name, title] : {std::pair("constant", "EGR-lin"), std::pair("linear", "EGR-quad"),
                                      std::pair("exponential", "EGR-exp")}) {
        if (kind == Value(name) && !schedule.isList()) {
            return {.text = title, .namesScheduleKind = true};
        }
    }
    return {"EGR"};
}

Settings withSchedule(const char* kind, const char* key, Value value) {
    return {{"schedule", Settings{{"kind", kind}, {key, std::move(value)}}}};
}

std::vector<Method::Preset> egrPresets() {
    Settings onlyAdd = withSchedule("exponential", "rate", 0.005);
    onlyAdd.set("direction", "only-add");
    return {{"EGR-lin", "EGR with batches of one size, so that its table grows linearly.",
             withSchedule("constant", "size", 10)},
            {"EGR-quad", "EGR with linearly growing batches, so that its table grows quadratically.",
             withSchedule("linear", "rate", 0.01)},
            {"EGR-exp", "EGR whose batches and table both grow exponentially.",
             withSchedule("exponential", "rate", 0.005)},
            {"Dynamic sampling", "Ever larger batches of new rows and no table, until the data run out.",
             onlyAdd, "y = the mean of gᵢ over uₖ + sₖ new rows"}};
}

Parameters egrParameters() {
    return {common::schedule({{"kind", "exponential"}, {"rate", 0.005}},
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
            common::penalty()};
}

} // namespace

Method egrMethod() {
    return firstOrderMethod(
        {.name = "egr",
         .title = "EGR",
         .family = family::growing,
         .summary =
             "Grows a table of gradients by adding new rows and refreshing old ones in each iteration.",
         .formula = "y = ((s/t)·A + D)/(s + u), or (A + D)/(t + u) in the SAG direction",
         .source = "Byrd, Nocedal, Oztoprak and Solntsev 2016, An evolving gradient resampling method for "
                   "stochastic optimization",
         .parameters = egrParameters(),
         .presets = egrPresets(),
         .growth = {.keepsBatchesSmall = true, .alwaysAddsRows = true},
         .titleFor = egrTitle,
         .bounds = egrGuides},
        {.estimator = makeEstimator<Egr>,
         .memory = Recipe::Memory::Table,
         .rows = Recipe::Rows::Own,
         .stepFormula = "1/(3L)",
         .automaticStep = [](const FirstOrderSetup& setup) { return 1 / (3 * setup.smoothness); },
         .prepare = prepareEgr});
}

} // namespace crescendo
