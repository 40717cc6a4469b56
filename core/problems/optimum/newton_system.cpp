#include "core/problems/optimum/newton_system.h"

#include "core/support/eigen_view.h"

#include <utility>

namespace crescendo {

NewtonSystem::NewtonSystem(const Problem& problem, std::stop_token stop)
    : problem_(problem), stop_(std::move(stop)), blockCost_(BlockInverse::costFor(problem)) {}

void NewtonSystem::moveTo(const Vector& w, double damping) {
    constexpr double leastDiagonal = 1e-300;
    curvature_.reset();
    curvature_ = problem_.curvatureAt(w, stop_);
    inverseDiagonal_ = curvature_->diagonal();
    shift_.resize(w.size());
    for (std::size_t j = 0; j < w.size(); ++j) {
        shift_[j] = damping * inverseDiagonal_[j] + (j < problem_.penalised() ? problem_.l2() : 0);
        const double diagonal = inverseDiagonal_[j] + shift_[j];
        inverseDiagonal_[j] = diagonal > leastDiagonal ? 1 / diagonal : 0;
    }
}

void NewtonSystem::precondition(const Vector& residual, Vector& result) const {
    if (blocks_) {
        blocks_->apply(residual, result);
    } else {
        view(result) = view(inverseDiagonal_).cwiseProduct(view(residual));
    }
    // Along a common shift only the penalty bends F, which makes those the slowest directions by far. The
    // optimum has no part in them, so the search is kept out of them.
    if (curvature_->ignoresCommonShift() && problem_.l1() == 0) {
        const Eigen::Index classes = eigenSize(problem_.definition().classes);
        Eigen::Map<Eigen::MatrixXd> byFeature(result.data(), classes, std::ssize(result) / classes);
        for (auto feature : byFeature.colwise()) {
            feature.array() -= feature.mean();
        }
    }
}

void NewtonSystem::iterate(Vector& x, Vector& residual, const Vector& rightSide, double accuracy,
                           double mostSteps) {
    Vector search(x.size());
    Vector scaled(x.size());
    precondition(rightSide, scaled);
    const double wanted = accuracy * accuracy * view(rightSide).dot(view(scaled));
    precondition(residual, search);
    double size = view(residual).dot(view(search));
    for (std::size_t step = 0; real(step) < mostSteps && size > wanted; ++step) {
        Vector image = curvature_->times(search);
        ++productsSinceBlocks_;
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

Vector NewtonSystem::solve(const Vector& rightSide, double accuracy) {
    constexpr double mostSteps = 2000;
    const double steps = std::min(10 * real(rightSide.size()), mostSteps);
    Vector x(rightSide.size());
    Vector residual = rightSide;
    iterate(x, residual, rightSide, accuracy, std::clamp(blockCost_ - productsSinceBlocks_, 0.0, steps));
    if (!wasAccurate_ && productsSinceBlocks_ >= blockCost_) {
        blocks_.reset();
        blocks_ = BlockInverse::of(problem_, *curvature_, stop_);
        productsSinceBlocks_ = 0;
        iterate(x, residual, rightSide, accuracy, steps);
    }
    return x;
}

} // namespace crescendo
