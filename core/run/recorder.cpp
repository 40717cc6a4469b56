#include "core/run/recorder.h"

#include "core/support/eigen_view.h"

namespace crescendo {
namespace {

constexpr double queueBytes = 128e6;
constexpr double snapshotBytes = 32e6;
constexpr std::size_t mostPictures = 250;
constexpr std::size_t mostNoiseScales = 21; // Each costs a pass.

std::size_t queueCapacityFor(const Problem& problem) {
    constexpr double mostQueued = 16;
    return static_cast<std::size_t>(
        std::clamp(queueBytes / real(problem.dimension() * sizeof(double)), 1.0, mostQueued));
}

/// trace(Σ)/‖∇F‖² (McCandlish et al. 2018), where Σ is the covariance of all rows' gradients.
double noiseScaleAt(const Problem& problem, const Vector& w, const std::stop_token& stop) {
    const double n = real(problem.rows());
    double squaredNorms = 0;
    Vector gradient(problem.dimension());
    problem.evaluator(stop)->add(problem.allRows(), w, gradient, &squaredNorms);
    const double trace = std::max(squaredNorms - view(gradient).squaredNorm() / n, 0.0) / n;
    problem.finishGradient(gradient, problem.rows(), w);
    problem.addL1Subgradient(gradient, w);
    return trace / view(gradient).squaredNorm();
}

} // namespace

double Recorder::bytesFor(const Problem& problem) {
    return real(queueCapacityFor(problem) * problem.dimension() * sizeof(double));
}

bool hasBlownUp(const Vector& weights) {
    constexpr double largestWeight = 1e70;
    // The norm is quicker to find, and nearly always settles it.
    return !(view(weights).norm() < largestWeight) &&
           !std::ranges::all_of(weights, [](double weight) { return std::abs(weight) < largestWeight; });
}

Recorder::Recorder(const Problem& problem, Setup setup)
    : problem_(problem),
      setup_(std::move(setup)),
      capacity_(queueCapacityFor(problem)),
      columns_(setup_.columns) {
    const double iterateBytes = real(problem.dimension() * sizeof(double));
    snapshotStride_ =
        static_cast<std::size_t>(std::ceil(real(setup_.checkpoints) * iterateBytes / snapshotBytes));
}

void Recorder::add(std::size_t column, const Checkpoint& counts, Vector weights, Role role,
                   const Vector& rowUses) {
    queue_.push_back({column, counts, role, rowUses});
    iterates_.push_back(std::move(weights));
}

void Recorder::flush() {
    const MeasureRequest request{.objective = setup_.measures.has(Quantity::Objective),
                                 .gradientNorm = setup_.measures.has(Quantity::GradientNorm),
                                 .test = setup_.measures.has(Quantity::TestLoss)};
    const std::vector<Measurement> measured = problem_.measure(iterates_, request, setup_.stop);
    for (std::size_t i = 0; i < queue_.size(); ++i) {
        complete(queue_[i], iterates_[i], measured[i]);
    }
    queue_.clear();
    iterates_.clear();
}

void Recorder::complete(Queued& queued, Vector& weights, Measurement measured) {
    const Measures& measures = setup_.measures;
    const bool lost = hasBlownUp(weights);
    if (lost) {
        const auto infiniteIf = [](bool applies) { return applies ? infinity : notANumber; };
        measured = {.objective = infiniteIf(measures.has(Quantity::Objective)),
                    .gradientNorm = infiniteIf(measures.has(Quantity::GradientNorm)),
                    .testLoss =
                        infiniteIf(measures.has(Quantity::TestLoss) && problem_.definition().testRows > 0)};
    }
    Column& column = columns_[queued.column];
    Checkpoint& checkpoint = queued.checkpoint;
    checkpoint[Quantity::Objective] = measured.objective;
    checkpoint[Quantity::GradientNorm] = measured.gradientNorm;
    checkpoint[Quantity::TestLoss] = measured.testLoss;
    checkpoint[Quantity::TestError] = measured.testError;
    checkpoint[Quantity::TestF1] = measured.testF1;
    if (measures.has(Quantity::Objective)) {
        if (queued.role == Role::Due) {
            column.best = std::fmin(column.best, measured.objective);
        }
        checkpoint[Quantity::BestObjective] = column.best;
    }
    if (measures.has(Quantity::BestTestLoss)) {
        checkpoint[Quantity::BestTestLoss] = column.bestTestLoss =
            std::fmin(column.bestTestLoss, measured.testLoss);
    }
    if (measures.has(Quantity::Distance)) {
        checkpoint[Quantity::Distance] =
            lost ? infinity : (view(weights) - view(setup_.optimum->weights)).norm();
    }
    const bool isOnNoiseLine =
        measures.someNoiseScales && column.count % (1 + setup_.checkpoints / mostNoiseScales) == 0;
    if (!lost && (measures.has(Quantity::NoiseScale) || isOnNoiseLine)) {
        checkpoint[Quantity::NoiseScale] = noiseScaleAt(problem_, weights, setup_.stop);
    }
    if (measures.pictures && !lost && column.count % (1 + setup_.checkpoints / mostPictures) == 0) {
        column.piece.frames.push_back(
            {column.count, std::make_shared<const Picture>(problem_.pictureOf(weights))});
    }
    if (measures.iterates && !lost && column.count % snapshotStride_ == 0) {
        column.piece.snapshots.push_back({column.count, std::make_shared<const Vector>(std::move(weights))});
    }
    if (measures.rowUses) {
        column.piece.rowUses.push_back(std::move(queued.rowUses));
    }
    column.piece.trace.push_back(checkpoint);
    column.latest = measured;
    ++column.count;
}

} // namespace crescendo
