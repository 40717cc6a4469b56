#include "core/problems/optimum/optimum.h"

#include "core/problems/optimum/newton_system.h"
#include "core/problems/optimum/orthant.h"
#include "core/problems/optimum/secant_optimum.h"
#include "core/support/eigen_view.h"
#include "core/support/random.h"

namespace crescendo {
namespace {

class NewtonSolver {
public:
    NewtonSolver(const Problem& problem, const Monitor& monitor)
        : problem_(problem),
          monitor_(monitor),
          system_(problem, monitor.stop),
          evaluator_(problem.evaluator(monitor.stop)),
          point_(problem, *evaluator_, Vector(problem.dimension())),
          firstValue_(point_.value),
          firstNorm_(view(point_.slope).norm()) {}

    Optimum solve() {
        constexpr int mostIterations = 500;
        for (int iteration = 0; iteration < mostIterations && !separates(); ++iteration) {
            if (convexityBound() <= goal()) {
                break;
            }
            const Vector direction = newtonDirection();
            if (decrementBound_ <= 1e-3 * goal() || !searchAlong(direction)) {
                break;
            }
        }
        Optimum optimum{.weights = point_.w};
        const double acceptable = 1e4 * goal();
        if (convexityBound() <= acceptable) {
            optimum.certificate = Optimum::Certificate::StrongConvexity;
            optimum.errorBound = convexityBound();
        } else if (decrementBound_ <= acceptable && !separates()) {
            optimum.certificate = Optimum::Certificate::NewtonDecrement;
            optimum.errorBound = decrementBound_;
        }
        return optimum;
    }

private:
    /// Far below round-off in F, so that the weights too are good for measuring distances. Where a pass is
    /// dear, at round-off, which is all that a gap can show.
    double goal() const {
        constexpr double dearPass = 1e8;
        const bool isDear = real(problem_.rows()) * problem_.rowCost() > dearPass;
        return (isDear ? epsilon : 1e-18) * std::max(point_.value, 1e-6 * firstValue_);
    }

    /// The gradient has to fall by about nine digits, and each takes about as long.
    static double shareOfTheWay(double progress) { return std::clamp(-std::log10(progress) / 9, 0.0, 0.95); }

    double convexityBound() const { return point_.convexityBound(problem_); }

    /// A total loss below log 2 means that every row is classified rightly. With no penalty, F then falls
    /// towards 0 as the weights grow, and has no minimum.
    bool separates() const {
        return problem_.definition().classifies && problem_.l2() == 0 && problem_.l1() == 0 &&
               point_.value * real(problem_.rows()) < 1e-9;
    }

    Vector newtonDirection() {
        const double progress = firstNorm_ > 0 ? view(point_.slope).norm() / firstNorm_ : 0;
        monitor_.report(shareOfTheWay(progress));
        system_.moveTo(point_.w, damping_);
        for (std::size_t j = 0; j < point_.w.size(); ++j) {
            if (isThresholded(problem_, j) && point_.w[j] == 0 && point_.slope[j] == 0) {
                system_.hold(j);
            }
        }
        Vector direction = system_.solve(point_.slope, std::clamp(std::sqrt(progress), 1e-4, 0.1));
        view(direction) *= -1;
        const bool nearlyUndamped = damping_ <= 1e-9 || progress <= 1e-13;
        decrementBound_ = nearlyUndamped && system_.wasAccurate()
                              ? std::abs(view(direction).dot(view(point_.slope))) / 2
                              : infinity;
        return direction;
    }

    /// Backtracks, and adapts the damping as Levenberg and Marquardt do. False if nothing more can be gained.
    bool searchAlong(const Vector& direction) {
        double step = 1;
        for (int trial = 0; trial < 30; ++trial, step /= 2) {
            OrthantPoint next(problem_, *evaluator_, point_.moved(problem_, direction, step));
            if (point_.isImprovedBy(next)) {
                point_ = std::move(next);
                damping_ =
                    trial == 0 ? std::max(damping_ / 30, 1e-13) : std::min(damping_ / step / step, 1.0);
                return true;
            }
            if (std::abs(point_.predictedChange(next)) <= point_.noise()) {
                break;
            }
        }
        // One more try with little damping, which also gives a decrement that can be trusted.
        const bool retry = damping_ > 1e-9;
        damping_ = 1e-12;
        return retry;
    }

    const Problem& problem_;
    const Monitor& monitor_;
    NewtonSystem system_;
    std::unique_ptr<BatchEvaluator> evaluator_;
    OrthantPoint point_;
    double firstValue_;
    double firstNorm_;
    double damping_ = 1e-5;
    double decrementBound_ = infinity;
};

} // namespace

Optimum findOptimum(const Problem& problem, const Monitor& monitor) {
    Optimum optimum =
        problem.hasCurvature() ? NewtonSolver(problem, monitor).solve() : solveBySecants(problem, monitor);
    // Measured as the runs are, so that a run at the optimum has a gap of exactly zero.
    const Measurement measured =
        problem.measure({&optimum.weights, 1}, {.objective = true, .test = true}, monitor.stop)[0];
    optimum.value = measured.objective;
    optimum.testLoss = measured.testLoss;
    return optimum;
}

double statisticalConstant(const Problem& problem, const Vector& optimum, const std::stop_token& stop) {
    if (!problem.hasCurvature()) {
        return notANumber;
    }
    // The difference z of the gradient sums over two random halves has covariance about n·Σ, so
    // zᵀH⁻¹z/n estimates the trace, as in Hutchinson's method.
    constexpr int probes = 6;
    NewtonSystem system(problem, stop);
    system.moveTo(optimum, 1e-10);
    for (std::size_t j = 0; problem.l1() > 0 && j < problem.penalised(); ++j) {
        if (optimum[j] == 0) {
            system.hold(j);
        }
    }
    const auto evaluator = problem.evaluator(stop);
    Random random(0, Stream::Probe);
    std::vector<RowIndex> rows(problem.allRows().begin(), problem.allRows().end());
    double trace = 0;
    for (int probe = 0; probe < probes; ++probe) {
        for (std::size_t i = rows.size(); i > 1; --i) {
            std::swap(rows[i - 1], rows[random.below(i)]);
        }
        Vector difference(problem.dimension());
        evaluator->add(RowSpan(rows).first(rows.size() / 2), optimum, difference, nullptr);
        view(difference) *= -1;
        evaluator->add(RowSpan(rows).last(rows.size() / 2), optimum, difference, nullptr);
        const Vector solution = system.solve(difference, 1e-2);
        trace += view(difference).dot(view(solution)) / real(problem.rows()) / probes;
    }
    return trace / 2;
}

} // namespace crescendo
