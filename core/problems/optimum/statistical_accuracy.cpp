#include "core/problems/optimum/statistical_accuracy.h"

#include "core/problems/optimum/newton_system.h"
#include "core/support/eigen_view.h"
#include "core/support/errors.h"
#include "core/support/shuffle.h"

namespace crescendo {
namespace {

/// Of the mean of two values or more.
double standardErrorOf(const Vector& values) {
    const double count = real(values.size());
    const double squares = (view(values).array() - view(values).mean()).square().sum();
    return std::sqrt(squares / (count - 1) / count);
}

/// Σ is the mean of gᵢgᵢᵀ less ḡḡᵀ, and each of its columns gives one entry on the diagonal of H⁺Σ.
double exactTrace(NewtonSystem& system, const Vector& moments, const Vector& meanGradient) {
    const Eigen::Index size = std::ssize(meanGradient);
    const Eigen::Map<const Eigen::MatrixXd> columns(moments.data(), size, size);
    double trace = 0;
    for (std::size_t j = 0; j < meanGradient.size(); ++j) {
        Vector covariances(meanGradient.size());
        view(covariances) = columns.col(eigenSize(j)) - meanGradient[j] * view(meanGradient);
        trace += system.solve(std::move(covariances), 0)[j];
    }
    return trace;
}

/// The difference z of the gradient sums over two random halves has a covariance of about n·Σ, so zᵀH⁺z/n
/// estimates the trace, as in Hutchinson's method. Such probes are averaged until their mean is steady.
double estimatedTrace(const Problem& problem, NewtonSystem& system, const Vector& optimum,
                      const std::stop_token& stop) {
    constexpr double wantedError = 0.04;
    constexpr std::size_t mostProbes = 400;
    constexpr double residual = 0.03;
    // A few probes can agree by chance, so there are more where a pass is cheap.
    constexpr double cheapMultiplications = 1e8;
    const double fewestProbes =
        std::clamp(cheapMultiplications / (real(problem.rows()) * problem.rowCost()), 3.0, 12.0);

    const auto evaluator = problem.evaluator(stop);
    const std::size_t half = problem.rows() / 2;
    Shuffle order(problem.rows(), 0);
    Vector probes;
    while (probes.size() < mostProbes && (real(probes.size()) < fewestProbes ||
                                          standardErrorOf(probes) > wantedError * view(probes).mean())) {
        order.restart();
        Vector difference(problem.dimension());
        evaluator->add(order.prefix(half), optimum, difference, nullptr);
        view(difference) *= -1;
        evaluator->add(order.prefix(2 * half).last(half), optimum, difference, nullptr);
        const Vector solution = system.solve(difference, residual);
        probes.push_back(view(difference).dot(view(solution)) / real(problem.rows()));
    }
    return view(probes).mean();
}

} // namespace

double statisticalConstant(const Problem& problem, const Vector& optimum, const std::stop_token& stop) {
    if (!problem.hasCurvature()) {
        return notANumber;
    }
    const auto derivatives = sampleDerivativesOf(problem, stop);
    Vector meanGradient(problem.dimension());
    derivatives->add(problem.allRows(), optimum, meanGradient, nullptr);
    view(meanGradient) /= real(problem.rows());

    // The exact trace takes about eight times the work of the factor. It is taken where the probes would cost
    // as much, or where either is quick.
    constexpr double productsOfProbes = 20;
    constexpr double quickMultiplications = 1e8;
    const double quickProducts = quickMultiplications / (real(problem.rows()) * problem.rowCost());
    // Σ has no part where H is singular, so a little damping gives the pseudo-inverse.
    constexpr double damping = 1e-10;
    NewtonSystem system(problem, *derivatives, stop);
    system.moveTo({problem.allRows(), problem.l2(), damping, std::max(productsOfProbes, quickProducts)});
    if (system.isFactored()) {
        return exactTrace(system, derivatives->gradientMoments(), meanGradient) / 2;
    }
    for (std::size_t j = 0; problem.l1() > 0 && j < problem.penalised(); ++j) {
        if (optimum[j] == 0) {
            system.hold(j);
        }
    }
    return estimatedTrace(problem, system, optimum, stop) / 2;
}

bool hasGoodEnoughGap(const Problem& problem) {
    return takesSamples(problem) && problem.l1() == 0;
}

double startingValue(const Problem& problem, const std::stop_token& stop) {
    return problem.measure({&problem.definition().start, 1}, {.objective = true}, stop)[0].objective;
}

double testLossNoise(const Problem& problem, const Vector& w, const std::stop_token& stop) {
    const Vector losses = problem.testLosses(w, stop);
    return losses.size() < 2 ? notANumber : standardErrorOf(losses);
}

} // namespace crescendo
