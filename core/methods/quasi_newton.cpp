// L-BFGS on a batch that grows until it is the whole data set. Without a schedule it starts there.
#include "core/methods/quasi_newton.h"

#include "core/methods/active_weights.h"
#include "core/methods/estimators/common_keys.h"
#include "core/methods/estimators/estimate_error.h"
#include "core/methods/estimators/spread_meter.h"
#include "core/methods/interface/method.h"
#include "core/methods/line_search.h"
#include "core/methods/samplers/sampler.h"
#include "core/problems/inverse_hessian.h"
#include "core/support/eigen_view.h"

namespace crescendo {
namespace {

class QuasiNewton final : public Solver {
public:
    QuasiNewton(const Problem& problem, const Options& options, const SolverContext& context)
        : problem_(problem),
          context_(context),
          schedule_(scheduleIfAny(options, "schedule", problem.rows())),
          nested_(!schedule_ || samplerNamed(options.text("sampling")).nests),
          sampler_(schedule_ ? samplerNamed(options.text("sampling")) : samplerKinds().front(),
                   {schedule_ ? problem.rows() : 0, context.seed}),
          drawn_(schedule_ ? problem.rows() : 0),
          used_(context.countsDistinctRows ? problem.rows() : 0),
          active_(problem, problem.startingPoint(context.seed), schedule_ != nullptr, context.stop),
          hessian_(problem.dimension(), options.size("memory")),
          current_{active_.shortened(problem.startingPoint(context.seed))},
          along_([this](double step) { return tryStep(step); }) {
        for (Vector* vector : workingVectors()) {
            vector->reserve(problem.dimension());
        }
        progress_.distinct = context.countsDistinctRows ? 0 : notANumber;
    }

    void advance(const Limit& limit) override {
        if (stopReason_ || limit.strict || limit.reachedBy(progress_)) {
            return;
        }
        const std::size_t before = batch_.size();
        takeBatch();
        const bool whole = batch_.size() == problem_.rows() && (before == batch_.size() || before == 0);
        const LinePoint origin = chooseDirection();
        if (!std::isfinite(origin.value) || !std::isfinite(origin.slope)) {
            stopReason_ = StopReason::Diverged;
        } else if (whole && hasVanishedSlope(origin)) {
            stopReason_ = StopReason::Converged;
        } else if (whole) {
            // Without curvature the first trial is no longer than 1.
            const double step = hessian_.empty() ? std::min(1.0, 1 / view(direction_).norm()) : 1;
            finishIteration(searchStrongWolfe(along_, origin, step), origin, whole);
        } else {
            const double step = before == 0 ? 1 : std::min(1.0, real(before) / real(batch_.size()));
            finishIteration(backtrack(along_, origin, step), origin, whole);
        }
    }

    Vector weights(std::size_t /*column*/) override { return active_.expanded(current_.w); }

    EstimateError estimateError() override {
        const std::size_t size = nextSize();
        if (size == problem_.rows()) {
            return {0, 0};
        }
        const Vector w = weights(0);
        double variance = 0;
        Vector error(problem_.dimension());
        active_.evaluator().add(problem_.allRows(), w, error, nullptr);
        view(error) /= -real(problem_.rows());
        for (const Draw& draw : sampler_.nextDraws(size)) {
            if (draw.count > 0) {
                Vector sum(problem_.dimension());
                double squaredNorms = 0;
                active_.evaluator().add(draw.pool, w, sum, &squaredNorms);
                view(error) += real(draw.count) / real(draw.pool.size()) / real(size) * view(sum);
                variance += varianceOfSum(draw, squaredNorms, view(sum).squaredNorm()) / real(size * size);
            }
        }
        return {variance, view(error).norm()};
    }

private:
    /// Sums over the batch at one point, kept so that a nested batch can grow by its new rows alone.
    struct Point {
        void clearSums() {
            lossSum = squaredNorms = 0;
            view(gradientSum).setZero();
        }

        Vector w;
        double lossSum = 0;
        double squaredNorms = 0;
        Vector gradientSum;
        double value = 0;
        Vector gradient;
    };

    std::array<Vector*, 7> workingVectors() {
        return {&current_.w,         &current_.gradientSum, &current_.gradient, &trial_.w,
                &trial_.gradientSum, &trial_.gradient,      &direction_};
    }

    void admit(RowSpan rows) {
        active_.admit(rows);
        for (Vector* vector : workingVectors()) {
            vector->resize(active_.size());
        }
    }

    std::size_t nextSize() {
        if (!schedule_) {
            return problem_.rows();
        }
        const double passes = real(progress_.gradients) / real(problem_.rows());
        return schedule_->size({static_cast<std::size_t>(progress_.iterations), taken_, passes});
    }

    void addRows(Point& point, RowSpan rows) {
        const bool adaptive = schedule_ && schedule_->adaptive() && batch_.size() < problem_.rows();
        point.lossSum +=
            active_.add(rows, point.w, point.gradientSum, adaptive ? &point.squaredNorms : nullptr);
        progress_.gradients += static_cast<std::int64_t>(rows.size());
        point.value = point.lossSum / real(batch_.size()) + active_.penalty(point.w);
        point.gradient = point.gradientSum;
        active_.finishGradient(point.gradient, batch_.size(), point.w);
    }

    void takeBatch() {
        const std::size_t size = nextSize();
        const std::size_t before = batch_.size();
        if (size == problem_.rows() && before == size) {
            return;
        }
        RowSpan added = problem_.allRows();
        if (schedule_) {
            sampler_.draw({drawn_.data(), size});
            added = RowSpan(drawn_.data(), size);
        }
        batch_ = size == problem_.rows() ? problem_.allRows() : added;
        taken_ = nested_ ? std::max(taken_, size) : taken_ + size;
        if (nested_ && size >= before) {
            added = added.subspan(before);
        } else {
            current_.clearSums();
        }
        admit(added);
        addRows(current_, added);
        if (context_.countsDistinctRows) {
            progress_.distinct +=
                real(std::ranges::count_if(added, [&](RowIndex row) { return used_.insert(row); }));
        }
        if (schedule_ && schedule_->adaptive() && size > 1 && size < problem_.rows()) {
            informSchedule();
        }
    }

    void informSchedule() {
        BatchSpread spread{varianceOfGradients(current_.squaredNorms, current_.gradientSum, batch_.size()),
                           view(current_.gradient).squaredNorm()};
        if (schedule_->needsInnerProducts()) {
            spread.varianceAlongMean =
                SpreadMeter(problem_, context_.stop)
                    .varianceAlong(batch_, weights(0), active_.expanded(current_.gradient));
        }
        schedule_->observe(spread);
    }

    LinePoint chooseDirection() {
        hessian_.descend(current_.gradient, direction_);
        if (!(view(direction_).dot(view(current_.gradient)) < 0)) {
            hessian_.clear();
            hessian_.descend(current_.gradient, direction_);
        }
        return {0, current_.value, view(direction_).dot(view(current_.gradient))};
    }

    LinePoint tryStep(double step) {
        view(trial_.w) = view(current_.w) + step * view(direction_);
        trial_.clearSums();
        addRows(trial_, batch_);
        return {step, trial_.value, view(direction_).dot(view(trial_.gradient))};
    }

    void finishIteration(const std::optional<LinePoint>& found, const LinePoint& origin, bool whole) {
        if (found) {
            hessian_.update(current_.w, trial_.w, current_.gradient, trial_.gradient);
            std::swap(current_, trial_);
        } else {
            stopReason_ = whole ? stopAfterFailedSearch(origin, !hessian_.empty()) : std::nullopt;
            hessian_.clear();
        }
        ++progress_.iterations;
        progress_.step = found ? found->step : 0;
        progress_.batch = real(batch_.size());
        progress_.sample = real(nested_ ? batch_.size() : problem_.rows());
        if (context_.log != nullptr) {
            context_.log->write("rows", batch_);
        }
    }

    const Problem& problem_;
    SolverContext context_;
    std::unique_ptr<Schedule> schedule_;
    bool nested_;
    BatchSampler sampler_;
    Buffer<RowIndex> drawn_;
    RowSet used_;
    RowSpan batch_;
    std::size_t taken_ = 0;
    ActiveWeights active_;
    InverseHessian hessian_;
    Point current_;
    Point trial_;
    Vector direction_;
    LineFunction along_;
};

std::unique_ptr<Solver> makeQuasiNewton(const Problem& problem, const Options& options,
                                        const SolverContext& context) {
    return std::make_unique<QuasiNewton>(problem, options, context);
}

MethodPlan planQuasiNewton(const Problem& problem, const Options& options, QuasiNewtonMaker make) {
    if (const auto schedule = scheduleIfAny(options, "schedule", problem.rows())) {
        schedule->size({}); // A formula that is wrong from the start is refused here.
    }
    const double bytes = (2 * options.number("memory") + 14) * real(problem.dimension() * sizeof(double));
    try {
        requireMemory(bytes, "the curvature pairs");
    } catch (const InputError& error) {
        options.refuse("memory", error.what());
    }
    return {.bytesPerColumn = bytes + 8 * real(problem.rows()),
            .start = [&problem, options, make](const SolverContext& context) {
                return make(problem, options, context);
            }};
}

} // namespace

bool hasVanishedSlope(const LinePoint& origin) {
    constexpr double shareOfValue = 1e4 * epsilon * epsilon;
    return -origin.slope <= shareOfValue * std::abs(origin.value);
}

std::optional<StopReason> stopAfterFailedSearch(const LinePoint& origin, bool hasPairs) {
    // Below this slope, as a share of F, F cannot resolve the gain: the search has met round-off and no
    // obstacle.
    constexpr double unresolvedSlope = 1e3 * epsilon;
    if (-origin.slope <= unresolvedSlope * std::abs(origin.value)) {
        return StopReason::Converged;
    }
    return hasPairs ? std::nullopt : std::optional(StopReason::Stalled);
}

Method quasiNewtonMethod(Method method, QuasiNewtonMaker make) {
    method.parameters.push_back({.key = "memory",
                                 .title = "Memory",
                                 .kind = Kind::Integer,
                                 .fallback = 10,
                                 .range = Range::between(1, 1000),
                                 .help = "How many curvature pairs are kept."});
    method.exclusions = {{"update", "", "L-BFGS finds its own direction, and its step by a line search"}};
    method.whyNoL1 = "L-BFGS needs a smooth objective, so it cannot take l1 above 0; saga can";
    method.plan = [make](const Problem& problem, const Options& options) {
        return planQuasiNewton(problem, options, make);
    };
    return method;
}

Method hybridLbfgsMethod() {
    return quasiNewtonMethod(
        {.name = "hybrid-lbfgs",
         .title = "Hybrid L-BFGS",
         .family = family::growing,
         .summary = "L-BFGS on a growing batch: as cheap as SGD at first, and as steady as L-BFGS later.",
         .formula = "w ← w − t·H·∇F_B(w), with t from |Bₖ₋₁|/|Bₖ| by Armijo backtracking",
         .source = "Friedlander and Schmidt 2012, Hybrid deterministic-stochastic methods for data fitting",
         .parameters = {common::schedule({{"kind", "recurrence"}}, "The batch sizes."),
                        samplingParameter({"nested", "uniform"})}},
        makeQuasiNewton);
}

Method lbfgsMethod() {
    return quasiNewtonMethod(
        {.name = "lbfgs",
         .title = "L-BFGS",
         .family = family::baseline,
         .summary = "The limited-memory quasi-Newton method, on all rows.",
         .formula = "w ← w − t·H·∇F(w), with t from a strong Wolfe search",
         .source = "Liu and Nocedal 1989, On the limited memory BFGS method for large scale optimization",
         .growth = {.otherForm = "hybrid-lbfgs"}},
        makeQuasiNewton);
}

} // namespace crescendo
