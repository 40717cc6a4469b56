#include "core/problems/optimum/newton_steps.h"

#include "core/problems/optimum/newton_system.h"
#include "core/support/eigen_view.h"
#include "core/support/errors.h"
#include "core/support/large_vector.h"

namespace crescendo {
namespace {

// The damping is a share of the Hessian's diagonal, and adapts as Levenberg and Marquardt's does.
constexpr double leastDamping = 1e-12;
/// Within an orthant the Hessian is often singular at first.
constexpr double firstDampingWithL1 = 1e-5;
constexpr double dampingRelief = 30;

} // namespace

std::size_t doublingSample(std::size_t k, std::size_t rows) {
    constexpr double fewestRows = 24;
    const double halvings = std::floor(std::log2(real(rows) / fewestRows));
    return ceilingAtMost(real(rows) * std::exp2(std::min(real(k) - halvings, 0.0)), rows);
}

NewtonSteps::NewtonSteps(const Problem& problem, Vector start, std::uint64_t seed, bool sumsNorms,
                         const std::stop_token& stop)
    : problem_(problem),
      derivatives_(sampleDerivativesOf(problem, stop)),
      system_(std::make_unique<NewtonSystem>(problem, *derivatives_, stop)),
      order_(problem.rows(), seed),
      sumsNorms_(sumsNorms),
      point_(std::move(start)),
      damping_(problem.l1() > 0 ? firstDampingWithL1 : leastDamping) {}

NewtonSteps::~NewtonSteps() = default;

double NewtonSteps::penalty() const {
    if (sample_.size() == problem_.rows()) {
        return problem_.l2();
    }
    return std::max(problem_.l2(), 1 / real(sample_.size()));
}

double NewtonSteps::progress() const {
    return firstNorm_ > 0 ? view(point_.slope).norm() / firstNorm_ : 0;
}

double NewtonSteps::gradients() const {
    return rowsEvaluated_ + system_->gradients();
}

void NewtonSteps::addRows(OrthantPoint& point, RowSpan rows) {
    point.addRows(*derivatives_, rows, sumsNorms_);
    point.conclude(problem_, penalty());
    rowsEvaluated_ += real(rows.size());
}

void NewtonSteps::takeSample(std::size_t size) {
    invariant(size >= 1 && size <= problem_.rows(), "a sample has from one row to all of them");
    if (size < point_.rows || !derivativesAreOfPoint_) {
        point_ = OrthantPoint(std::move(point_.w));
        derivativesAreOfPoint_ = true;
    }
    const std::size_t known = point_.rows;
    if (size == known) {
        return;
    }
    hessianHeld_ = false;
    // All rows are taken in the order of the memory, which is quicker.
    const bool takesAll = size == problem_.rows();
    sample_ = takesAll ? problem_.allRows() : order_.prefix(size);
    addRows(point_, takesAll && known > 0 ? order_.after(known) : sample_.subspan(known));
    if (!(firstNorm_ > 0)) {
        firstNorm_ = view(point_.slope).norm();
    }
}

void NewtonSteps::findDirection() {
    invariant(point_.rows > 0 && derivativesAreOfPoint_, "takeSample() comes before each direction");
    system_->moveTo({.rows = sample_, .l2 = penalty(), .damping = damping_, .isNearlyTheSame = hessianHeld_});
    for (std::size_t j = 0; j < point_.w.size(); ++j) {
        if (isThresholded(problem_, j) && point_.w[j] == 0 && point_.slope[j] == 0) {
            system_->hold(j);
        }
    }
    // A tenth is enough on the way. Near the end it falls with the gradient, so that the decrement can be
    // trusted.
    constexpr double usualResidual = 0.1;
    constexpr double leastResidual = 1e-4;
    constexpr double nearTheEnd = 1e-6;
    const double residual = std::clamp(usualResidual * progress() / nearTheEnd, leastResidual, usualResidual);
    direction_ = system_->solve(largeCopy(point_.slope), residual);
    view(direction_) *= -1;
    constexpr double vanishedGradient = 1e-13;
    const bool isUndamped = damping_ <= negligibleDamping || progress() <= vanishedGradient;
    decrement_ = infinity;
    if (isUndamped && system_->wasAccurate()) {
        decrement_ = std::abs(view(direction_).dot(view(point_.slope))) / 2;
    }
}

double NewtonSteps::search() {
    constexpr int mostTrials = 60;
    for (int trial = 0; trial < mostTrials; ++trial) {
        const double step = std::ldexp(1.0, -trial);
        OrthantPoint next(point_.moved(problem_, direction_, step));
        addRows(next, sample_);
        if (point_.isImprovedBy(next)) {
            // Only if the Hessian hardly changes along a step does the gradient fall that far.
            constexpr double steepFall = 0.2;
            hessianHeld_ = trial == 0 && view(next.slope).norm() <= steepFall * view(point_.slope).norm();
            point_ = std::move(next);
            const double factor = trial == 0 ? 1 / dampingRelief : 1 / (step * step);
            damping_ = std::clamp(factor * damping_, leastDamping, 1.0);
            isStuck_ = false;
            return step;
        }
        if (std::abs(point_.predictedChange(next)) <= point_.noise()) {
            break;
        }
    }
    // One more try may follow with little damping, which also gives a decrement that can be trusted.
    isStuck_ = std::exchange(damping_, leastDamping) <= negligibleDamping;
    derivativesAreOfPoint_ = false;
    return 0;
}

} // namespace crescendo
