#include "core/problems/optimum/newton_system.h"

#include "core/problems/optimum/hessian_costs.h"
#include "core/support/eigen_view.h"
#include "core/support/large_vector.h"

#include <utility>

namespace crescendo {
namespace {

/// A weight on which F bends less is taken to have no effect, and stays where it is.
constexpr double leastDiagonal = 1e-300;
/// A solve takes up to this many products if the factor of a nearby point is the preconditioner.
constexpr double productsWithOldFactor = 4;

} // namespace

NewtonSystem::NewtonSystem(const Problem& problem, SampleDerivatives& derivatives, std::stop_token stop)
    : problem_(problem), derivatives_(derivatives), stop_(std::move(stop)) {}

void NewtonSystem::moveTo(const Setup& setup) {
    setup_ = setup;
    derivatives_.select(setup.rows);
    factorIsOfPoint_ = false;
    blocksAreOfHessian_ = blocksAreOfHessian_ && setup.isNearlyTheSame;
    const HessianCosts::Cost cost = HessianCosts(problem_, setup.rows.size()).wholeFactor();
    if (factor_ && setup.isNearlyTheSame && cost.products > productsWithOldFactor) {
        return;
    }
    factor_.reset();
    if (cost.products <= setup.productsExpected) {
        factorWhole();
    }
    // Beside the blocks, the diagonal only scales the damping.
    if (!factor_ && blocks_ && setup.damping <= negligibleDamping) {
        for (std::size_t j = 0; j < shift_.size(); ++j) {
            shift_[j] = penaltyOn(j);
        }
    } else if (!factor_) {
        findDiagonal();
    }
}

/// Adding the same to a feature's weights in all classes changes only the penalty. That makes those the
/// slowest directions by far, or singular ones, so they are solved apart.
bool NewtonSystem::separatesCommonShift() const {
    return derivatives_.ignoresCommonShift() && problem_.l1() == 0;
}

/// Gives what was taken from each feature.
Vector NewtonSystem::removeCommonShift(Vector& vector) const {
    const Eigen::Index classes = eigenSize(problem_.definition().classes);
    Eigen::Map<Eigen::MatrixXd> byFeature(vector.data(), classes, std::ssize(vector) / classes);
    Vector means;
    means.reserve(vector.size() / problem_.definition().classes);
    for (auto feature : byFeature.colwise()) {
        feature.array() -= means.emplace_back(feature.mean());
    }
    return means;
}

void NewtonSystem::factorWhole() {
    gradients_ += HessianCosts(problem_, setup_.rows.size()).wholeFactor().gradients;
    Vector entries = derivatives_.hessian();
    shift_.resize(problem_.dimension());
    const Eigen::Index size = eigenSize(problem_.dimension());
    Eigen::Map<Eigen::MatrixXd> hessian(entries.data(), size, size);
    for (Eigen::Index j = 0; j < size; ++j) {
        const auto weight = static_cast<std::size_t>(j);
        shift_[weight] = setup_.damping * hessian(j, j) + penaltyOn(weight);
        const double diagonal = hessian(j, j) + shift_[weight];
        hessian(j, j) = diagonal > leastDiagonal ? diagonal : 1;
    }
    // Right sides have no part along a common shift, so any positive curvature there gives the same solution.
    const Eigen::Index classes = eigenSize(problem_.definition().classes);
    for (Eigen::Index first = 0; separatesCommonShift() && first < size; first += classes) {
        auto ofFeature = hessian.block(first, first, classes, classes);
        ofFeature.array() += ofFeature.diagonal().mean() / real(classes);
    }
    factorIsOfPoint_ = factor_.emplace(hessian).info() == Eigen::Success;
    if (!factorIsOfPoint_) {
        factor_.reset(); // It is singular to round-off, which conjugate gradients can bear.
    }
}

void NewtonSystem::findDiagonal() {
    // On wide data most eigenvalues lie at the penalty, and the whole diagonal would spread them out (Hsia,
    // Chiang and Lin 2018). A small share of it still evens out columns of very different scales.
    constexpr double shareOfDiagonal = 0.03;
    gradients_ += real(setup_.rows.size());
    inverseDiagonal_ = derivatives_.diagonal();
    shift_.resize(inverseDiagonal_.size());
    for (std::size_t j = 0; j < shift_.size(); ++j) {
        shift_[j] = setup_.damping * inverseDiagonal_[j] + penaltyOn(j);
        const double diagonal = shareOfDiagonal * inverseDiagonal_[j] + shift_[j];
        inverseDiagonal_[j] = diagonal > leastDiagonal ? 1 / diagonal : 0;
    }
}

void NewtonSystem::precondition(const Vector& residual, Vector& result) const {
    if (factor_) {
        view(result) = factor_->solve(view(residual));
    } else if (blocks_) {
        blocks_->apply(residual, result);
    } else {
        view(result) = view(inverseDiagonal_).cwiseProduct(view(residual));
    }
    if (separatesCommonShift()) {
        removeCommonShift(result);
    }
}

void NewtonSystem::iterate(Vector& x, Vector& residual, const Vector& rightSide, double accuracy,
                           double mostSteps) {
    Vector search = largeZeros(x.size());
    Vector scaled = largeZeros(x.size());
    precondition(rightSide, scaled);
    const double wanted = accuracy * accuracy * view(rightSide).dot(view(scaled));
    precondition(residual, search);
    double size = view(residual).dot(view(search));
    for (std::size_t step = 0; real(step) < mostSteps && size > wanted; ++step) {
        Vector image = derivatives_.times(search);
        rowsSinceBlocks_ += real(setup_.rows.size());
        gradients_ += real(setup_.rows.size());
        view(image) += view(shift_).cwiseProduct(view(search));
        const double bend = view(search).dot(view(image));
        if (!(bend > 0)) {
            size = 0; // Nothing but round-off is left.
            break;
        }
        view(x) += size / bend * view(search);
        view(residual) -= size / bend * view(image);
        precondition(residual, scaled);
        const double previous = std::exchange(size, view(residual).dot(view(scaled)));
        view(search) = view(scaled) + size / previous * view(search);
    }
    wasAccurate_ = size <= wanted || size == 0;
}

Vector NewtonSystem::solveIteratively(const Vector& rightSide, double accuracy) {
    constexpr double mostSteps = 2000;
    const double steps = std::min(10 * real(rightSide.size()), mostSteps);
    const HessianCosts costs(problem_, setup_.rows.size());
    const auto productsUntilBlocks = [&] {
        // New blocks of a Hessian that has not changed would be no better.
        const bool areCurrent = blocks_ && blocksAreOfHessian_;
        return areCurrent ? infinity
                          : costs.blockInverse().products - rowsSinceBlocks_ / real(setup_.rows.size());
    };
    Vector x = largeZeros(rightSide.size());
    Vector residual = largeCopy(rightSide);
    // The blocks that it has always get a try.
    const double fewestSteps = blocks_ ? 4 : 0;
    iterate(x, residual, rightSide, accuracy, std::clamp(productsUntilBlocks(), fewestSteps, steps));
    if (!wasAccurate_ && productsUntilBlocks() <= 0) {
        blocks_.reset();
        blocks_ = BlockInverse::of(problem_, derivatives_, costs.rowsForBlocks(), setup_.l2, stop_);
        gradients_ += costs.blockInverse().gradients;
        rowsSinceBlocks_ = 0;
        blocksAreOfHessian_ = true;
        iterate(x, residual, rightSide, accuracy, steps);
    }
    return x;
}

/// It asks for more than usual, as each product now gains a digit or more.
Vector NewtonSystem::solveWithOldFactor(const Vector& rightSide, double accuracy) {
    constexpr double coarsestAccuracy = 0.02;
    Vector x = largeZeros(rightSide.size());
    Vector residual = largeCopy(rightSide);
    iterate(x, residual, rightSide, std::min(accuracy, coarsestAccuracy), setup_.productsExpected);
    return x;
}

Vector NewtonSystem::solve(Vector rightSide, double accuracy) {
    const Vector commonShifts = separatesCommonShift() ? removeCommonShift(rightSide) : Vector();
    Vector x = largeZeros(rightSide.size());
    if (factorIsOfPoint_) {
        view(x) = factor_->solve(view(rightSide));
        wasAccurate_ = true;
    } else if (factor_) {
        x = solveWithOldFactor(rightSide, accuracy);
    } else {
        x = solveIteratively(rightSide, accuracy);
    }
    const std::size_t classes = problem_.definition().classes;
    for (std::size_t feature = 0; feature < commonShifts.size(); ++feature) {
        if (const double penalty = penaltyOn(feature * classes); penalty > 0) {
            view(x).segment(eigenSize(feature * classes), eigenSize(classes)).array() +=
                commonShifts[feature] / penalty;
        }
    }
    return x;
}

} // namespace crescendo
