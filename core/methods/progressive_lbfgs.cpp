// L-BFGS on a fresh batch in each iteration, which grows when the search direction becomes unreliable.
#include "core/methods/estimators/spread_meter.h"
#include "core/methods/line_search.h"
#include "core/methods/quasi_newton.h"
#include "core/methods/samplers/sampler.h"
#include "core/problems/inverse_hessian.h"
#include "core/support/eigen_view.h"
#include "core/support/large_vector.h"

namespace crescendo {
namespace {

class ProgressiveLbfgs final : public Solver {
public:
    ProgressiveLbfgs(const Problem& problem, const Options& options, const SolverContext& context)
        : problem_(problem),
          context_(context),
          theta_(options.number("theta")),
          nextSize_(options.size("start", problem.rows())),
          sampler_(samplerKinds().front(), {problem.rows(), context.seed}),
          drawn_(problem.rows()),
          used_(context.countsDistinctRows ? problem.rows() : 0),
          evaluator_(problem.evaluator(context.stop)),
          meter_(problem, context.stop),
          hessian_(problem.dimension(), options.size("memory")),
          current_{problem.startingPoint(context.seed), Vector(problem.dimension())},
          trial_(current_),
          direction_(problem.dimension()),
          probe_(problem.dimension()),
          along_([this](double step) { return tryStep(step); }) {
        progress_.distinct = context.countsDistinctRows ? 0 : notANumber;
    }

    void advance(const Limit& limit) override {
        if (stopReason_ || limit.strict || limit.reachedBy(progress_)) {
            return;
        }
        const double variance = takeBatch();
        hessian_.descend(current_.gradient, direction_);
        const LinePoint origin{0, current_.value, view(direction_).dot(view(current_.gradient))};
        if (!std::isfinite(origin.value) || !std::isfinite(origin.slope)) {
            stopReason_ = StopReason::Diverged;
            return;
        }
        if (hasAllRows() && hasVanishedSlope(origin)) {
            stopReason_ = StopReason::Converged;
            return;
        }
        growIfUnreliable();
        finishIteration(halveUntilDecrease(along_, origin, firstStep(variance)), origin);
    }

    Vector weights(std::size_t /*column*/) override { return largeCopy(current_.w); }

private:
    /// With the objective and its gradient on the batch.
    struct Point {
        Vector w;
        Vector gradient;
        double value = 0;
    };

    bool hasAllRows() const { return batch_.size() == problem_.rows(); }

    /// Gives V, the sample variance of the rows' gradients, if `wantsVariance`.
    double evaluate(Point& point, bool wantsVariance) {
        double squaredNorms = 0;
        view(point.gradient).setZero();
        const double loss =
            evaluator_->add(batch_, point.w, point.gradient, wantsVariance ? &squaredNorms : nullptr);
        const double variance = varianceOfGradients(squaredNorms, point.gradient, batch_.size());
        point.value = loss / real(batch_.size()) + problem_.penalty(point.w);
        problem_.finishGradient(point.gradient, batch_.size(), point.w);
        progress_.gradients += std::ssize(batch_);
        return variance;
    }

    /// Gives the variance of its gradients, or 0 for all rows. Their gradient is known from the last search.
    double takeBatch() {
        if (hasAllRows()) {
            return 0;
        }
        if (nextSize_ == problem_.rows()) {
            batch_ = problem_.allRows();
        } else {
            sampler_.draw({drawn_.data(), nextSize_});
            batch_ = RowSpan(drawn_.data(), nextSize_);
        }
        if (context_.countsDistinctRows) {
            progress_.distinct +=
                real(std::ranges::count_if(batch_, [&](RowIndex row) { return used_.insert(row); }));
        }
        return evaluate(current_, !hasAllRows());
    }

    /// With p = Hg, the next batch has at least Var(gᵢᵀHp)/(θ²‖p‖⁴) rows.
    void growIfUnreliable() {
        if (hasAllRows()) {
            return;
        }
        hessian_.descend(direction_, probe_);
        const double variance = meter_.varianceAlong(batch_, current_.w, probe_);
        const double needed = variance / std::pow(theta_ * view(direction_).squaredNorm(), 2);
        if (needed > real(nextSize_)) {
            nextSize_ = ceilingAtMost(needed, problem_.rows());
        }
    }

    /// 1/(1 + V/(b‖g‖²)): the noisier the gradient, the shorter.
    double firstStep(double variance) const {
        const double noise = variance / real(batch_.size());
        return noise > 0 ? 1 / (1 + noise / view(current_.gradient).squaredNorm()) : 1;
    }

    LinePoint tryStep(double step) {
        view(trial_.w) = view(current_.w) + step * view(direction_);
        evaluate(trial_, false);
        return {step, trial_.value, view(direction_).dot(view(trial_.gradient))};
    }

    void finishIteration(const std::optional<LinePoint>& found, const LinePoint& origin) {
        if (found) {
            hessian_.update(current_.w, trial_.w, current_.gradient, trial_.gradient);
            std::swap(current_, trial_);
        } else {
            stopReason_ = hasAllRows() ? stopAfterFailedSearch(origin, !hessian_.empty()) : std::nullopt;
            hessian_.clear();
        }
        ++progress_.iterations;
        progress_.step = found ? found->step : 0;
        progress_.batch = real(batch_.size());
        progress_.sample = real(problem_.rows());
        if (context_.log != nullptr) {
            context_.log->write("rows", batch_);
        }
    }

    const Problem& problem_;
    SolverContext context_;
    double theta_;
    std::size_t nextSize_;
    BatchSampler sampler_;
    Buffer<RowIndex> drawn_;
    RowSet used_;
    RowSpan batch_;
    std::unique_ptr<BatchEvaluator> evaluator_;
    SpreadMeter meter_;
    InverseHessian hessian_;
    Point current_;
    Point trial_;
    Vector direction_; ///< −p
    Vector probe_;     ///< Hp
    LineFunction along_;
};

} // namespace

Method progressiveLbfgsMethod() {
    return quasiNewtonMethod(
        {.name = "progressive-lbfgs",
         .title = "Progressive L-BFGS",
         .family = family::growing,
         .summary = "L-BFGS on fresh batches that grow by themselves, when its direction becomes unreliable.",
         .formula = "p = H·∇F_B(w); the next batch has at least Var(gᵢᵀHp)/(θ²‖p‖⁴) rows",
         .source = "Bollapragada, Mudigere, Nocedal, Shi and Tang 2018, A progressive batching L-BFGS method "
                   "for machine learning",
         .parameters =
             {{.key = "theta",
               .title = "θ",
               .fallback = 0.3,
               .range = Range::positive(),
               .help =
                   "The relative error allowed along the direction; smaller values grow the batch sooner."},
              {.key = "start",
               .title = "First size",
               .fallback = 32,
               .range = Range::atLeast(2),
               .help = "The rows of the first batch."}}},
        [](const Problem& problem, const Options& options,
           const SolverContext& context) -> std::unique_ptr<Solver> {
            return std::make_unique<ProgressiveLbfgs>(problem, options, context);
        });
}

} // namespace crescendo
