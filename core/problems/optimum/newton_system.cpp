#include "core/problems/optimum/newton_system.h"

#include "core/support/eigen_view.h"

#include <utility>

namespace crescendo {

NewtonSystem::NewtonSystem(const Problem& problem, const Vector& w, double damping,
                           const std::stop_token& stop)
    : curvature_(problem.curvatureAt(w, stop)), shift_(w.size()), inverseDiagonal_(curvature_->diagonal()) {
    for (std::size_t j = 0; j < w.size(); ++j) {
        shift_[j] = damping * inverseDiagonal_[j] + (j < problem.penalised() ? problem.l2() : 0);
        const double diagonal = inverseDiagonal_[j] + shift_[j];
        inverseDiagonal_[j] = diagonal > 1e-300 ? 1 / diagonal : 0;
    }
}

Vector NewtonSystem::solve(const Vector& rightSide, double accuracy) {
    const auto inverse = view(inverseDiagonal_);
    Vector x(rightSide.size());
    Vector search(rightSide.size());
    Eigen::VectorXd residual = view(rightSide);
    view(search) = inverse.cwiseProduct(residual);
    double size = residual.dot(view(search));
    const double wanted = accuracy * accuracy * size;
    for (std::size_t step = 0; step < std::min<std::size_t>(10 * x.size(), 2000) && size > wanted; ++step) {
        Vector image = curvature_->times(search);
        view(image) += view(shift_).cwiseProduct(view(search));
        const double bend = view(search).dot(view(image));
        if (!(bend > 0)) {
            break;
        }
        view(x) += size / bend * view(search);
        residual -= size / bend * view(image);
        const double previous = std::exchange(size, residual.dot(inverse.cwiseProduct(residual)));
        view(search) = inverse.cwiseProduct(residual) + size / previous * view(search);
    }
    return x;
}

} // namespace crescendo
