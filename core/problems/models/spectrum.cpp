#include "core/problems/models/spectrum.h"

#include "core/support/eigen_view.h"
#include "core/support/errors.h"
#include "core/support/random.h"

#include <Eigen/Eigenvalues>

namespace crescendo {

double largestEigenvalue(std::size_t size, const std::function<Vector(const Vector&)>& times) {
    constexpr std::size_t mostSteps = 300;
    Random random(0, Stream::Probe);
    Vector current(size);
    std::ranges::generate(current, [&] { return random.normal(); });
    view(current).normalize();
    Vector previous(size);
    Vector diagonal;
    Vector beside;
    Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver;
    double largest = 0;
    for (std::size_t step = 0; step < mostSteps; ++step) {
        Vector next = times(current);
        diagonal.push_back(view(next).dot(view(current)));
        view(next) -= diagonal.back() * view(current) + (beside.empty() ? 0 : beside.back()) * view(previous);
        solver.computeFromTridiagonal(view(diagonal), view(beside), Eigen::EigenvaluesOnly);
        const double gain = solver.eigenvalues().maxCoeff() - largest;
        largest += gain;
        beside.push_back(view(next).norm());
        if (gain <= 1e-13 * largest || beside.back() <= 1e-13 * largest) {
            break;
        }
        view(next) /= beside.back();
        previous = std::exchange(current, std::move(next));
    }
    return largest;
}

double leastGramEigenvalue(const Matrix& matrix, bool intercept, const std::stop_token& stop) {
    const std::size_t size = matrix.features() + (intercept ? 1 : 0);
    if (size > std::min<std::size_t>(matrix.rows(), 1000) || real(matrix.rows() * size * size) > 1e10) {
        return 0;
    }
    constexpr std::size_t tileRows = 256;
    Eigen::MatrixXd gram = Eigen::MatrixXd::Zero(eigenSize(size), eigenSize(size));
    Eigen::MatrixXd tile(eigenSize(size), eigenSize(tileRows));
    for (std::size_t first = 0; first < matrix.rows(); first += tileRows) {
        throwIfStopped(stop);
        tile.setZero();
        for (std::size_t i = first; i < std::min(matrix.rows(), first + tileRows); ++i) {
            double* column = tile.col(eigenSize(i - first)).data();
            column[size - 1] = intercept ? 1 : 0;
            matrix.forEachEntry(i, [column](std::size_t j, double value) { column[j] = value; });
        }
        gram.selfadjointView<Eigen::Lower>().rankUpdate(tile, 1 / real(matrix.rows()));
    }
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(gram, Eigen::EigenvaluesOnly);
    const double least = solver.eigenvalues().minCoeff();
    return least > 4 * real(size) * epsilon * solver.eigenvalues().maxCoeff() ? least : 0;
}

} // namespace crescendo
