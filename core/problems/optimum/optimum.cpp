#include "core/problems/optimum/optimum.h"

#include "core/problems/optimum/newton_steps.h"
#include "core/problems/optimum/secant_optimum.h"
#include "core/problems/optimum/statistical_accuracy.h"
#include "core/support/errors.h"

namespace crescendo {
namespace {

/// Takes Newton steps on a growing sample, and then on all rows until the point is certified.
class NewtonSearch {
public:
    NewtonSearch(const Problem& problem, const Monitor& monitor)
        : problem_(problem),
          monitor_(monitor),
          steps_(problem, Vector(problem.dimension()), 0, false, monitor.stop),
          firstValue_(
              problem.measure({&steps_.point().w, 1}, {.objective = true}, monitor.stop)[0].objective) {}

    Optimum solve() {
        if (takesSamples(problem_) && problem_.l1() == 0) {
            growSample();
        }
        converge();
        return certified();
    }

private:
    void growSample() {
        for (std::size_t k = 0; doublingSample(k, problem_.rows()) < problem_.rows(); ++k) {
            const std::size_t size = doublingSample(k, problem_.rows());
            // With very many weights, the sweeps over those would outweigh the rows of a small sample.
            constexpr double sweepsInProduct = 10;
            if (real(size) * problem_.rowCost() >= sweepsInProduct * real(problem_.dimension())) {
                steps_.takeSample(size);
                steps_.findDirection();
                steps_.search();
            }
        }
    }

    void converge() {
        constexpr int mostIterations = 500;
        for (int iteration = 0; iteration < mostIterations; ++iteration) {
            steps_.takeSample(problem_.rows());
            if (separates() || convexityBound() <= goal()) {
                return;
            }
            // The gradient has to fall by about nine digits, and each takes about as long.
            monitor_.report(std::clamp(-std::log10(steps_.progress()) / 9, 0.0, 0.95));
            steps_.findDirection();
            decrement_ = steps_.decrement();
            if (decrement_ <= 1e-3 * goal() || (steps_.search() == 0 && steps_.isStuck())) {
                return;
            }
            // The step just taken has gained the remaining digits, and another solve would only confirm that.
            if (isDear() && decrement_ <= acceptable()) {
                return;
            }
        }
    }

    Optimum certified() const {
        Optimum optimum{.weights = steps_.point().w};
        if (convexityBound() <= acceptable()) {
            optimum.certificate = Optimum::Certificate::StrongConvexity;
            optimum.errorBound = convexityBound();
        } else if (decrement_ <= acceptable() && !separates()) {
            optimum.certificate = Optimum::Certificate::NewtonDecrement;
            optimum.errorBound = decrement_;
        }
        return optimum;
    }

    /// Far below round-off in F, so that the weights too are good for measuring distances. Where a pass is
    /// dear, at round-off, which is all that a gap can show.
    double goal() const {
        return (isDear() ? epsilon : 1e-18) * std::max(steps_.point().value, 1e-6 * firstValue_);
    }

    double acceptable() const { return 1e4 * goal(); }

    bool isDear() const {
        constexpr double dearPass = 1e8;
        return real(problem_.rows()) * problem_.rowCost() > dearPass;
    }

    double convexityBound() const { return steps_.point().convexityBound(problem_); }

    /// A total loss below log 2 means that every row is classified rightly. With no penalty, F then falls
    /// towards 0 as the weights grow, and has no minimum.
    bool separates() const {
        return problem_.definition().classifies && problem_.l2() == 0 && problem_.l1() == 0 &&
               steps_.point().value * real(problem_.rows()) < 1e-9;
    }

    const Problem& problem_;
    const Monitor& monitor_;
    NewtonSteps steps_;
    double firstValue_;
    double decrement_ = infinity; ///< On all rows.
};

void addAccuracy(Optimum& optimum, const Problem& problem, const std::stop_token& stop) {
    optimum.statisticalConstant = statisticalConstant(problem, optimum.weights, stop);
    optimum.testError = problem.measure({&optimum.weights, 1}, {.test = true}, stop)[0].testError;
    optimum.testLossNoise = testLossNoise(problem, optimum.weights, stop);
    if (hasGoodEnoughGap(problem) && optimum.certified()) {
        // A label without noise has no statistical error, and round-off would be too much to ask.
        constexpr double leastShareOfStart = 1e-6;
        const double startingGap = startingValue(problem, stop) - optimum.value;
        optimum.goodEnoughGap =
            std::max(optimum.statisticalConstant / real(problem.rows()), leastShareOfStart * startingGap);
    }
}

} // namespace

Optimum findOptimum(const Problem& problem, const Monitor& monitor) {
    Optimum optimum =
        problem.hasCurvature() ? NewtonSearch(problem, monitor).solve() : solveBySecants(problem, monitor);
    // Measured as the runs are, so that a run at the optimum has a gap of exactly zero.
    const Measurement measured =
        problem.measure({&optimum.weights, 1}, {.objective = true, .test = true}, monitor.stop)[0];
    optimum.value = measured.objective;
    optimum.testLoss = measured.testLoss;
    return optimum;
}

void addDetail(Optimum& optimum, const Problem& problem, const std::stop_token& stop) {
    invariant(optimum.detail != Optimum::Detail::Theory, "there is a further level of detail");
    if (optimum.detail == Optimum::Detail::Value) {
        addAccuracy(optimum, problem, stop);
        optimum.detail = Optimum::Detail::Accuracy;
    } else {
        optimum.fullSmoothness = problem.fullSmoothness(stop);
        optimum.detail = Optimum::Detail::Theory;
    }
}

} // namespace crescendo
