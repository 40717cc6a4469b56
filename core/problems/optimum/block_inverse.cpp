#include "core/problems/optimum/block_inverse.h"

#include "core/kernels/outer_products.h"
#include "core/support/eigen_view.h"
#include "core/support/errors.h"
#include "core/support/parallel.h"

#include <atomic>

namespace crescendo {
namespace {

/// The sum of the outer products of rows of that width, which lie one after another.
Eigen::MatrixXd gramOf(const Vector& rows, std::size_t width) {
    constexpr double unscaled = 1;
    kernels::OuterProducts products(width, 1, false);
    for (std::size_t first = 0; first < rows.size(); first += width) {
        products.addDense(&rows[first], &unscaled);
    }
    products.finish();
    Eigen::MatrixXd gram(width, width);
    for (std::size_t j = 0; j < width; ++j) {
        for (std::size_t i = 0; i < width; ++i) {
            gram(eigenSize(i), eigenSize(j)) = products.at(0, i, j);
        }
    }
    return gram;
}

} // namespace

std::unique_ptr<BlockInverse> BlockInverse::of(const Problem& problem, Curvature& curvature, std::size_t rows,
                                               double l2, const std::stop_token& stop) {
    // Keeps the factorisation whole where columns are collinear to round-off.
    constexpr double jitter = 1e-13;
    const std::size_t classes = problem.definition().classes;
    auto inverse = std::make_unique<BlockInverse>();
    inverse->blocks_.resize(classes);
    std::atomic<bool> failed = false;
    parallelFor(classes, [&](std::size_t c) {
        throwIfStopped(stop);
        const Vector factor = curvature.factorOfBlock(c, rows);
        Eigen::MatrixXd block = gramOf(factor, problem.dimension() / classes);
        block.diagonal() *= 1 + jitter;
        block.diagonal().head(eigenSize(problem.penalised() / classes)).array() += l2;
        // A feature that no drawn row has, and no penalty covers, is left unscaled.
        block.diagonal() = (block.diagonal().array() > 0).select(block.diagonal(), 1);
        if (factor.empty() || inverse->blocks_[c].compute(block).info() != Eigen::Success) {
            failed = true;
        }
    });
    return failed ? nullptr : std::move(inverse);
}

void BlockInverse::apply(const Vector& residual, Vector& result) const {
    // Weights lie feature after feature, so each class is a row of this matrix.
    const Eigen::Index classes = std::ssize(blocks_);
    const Eigen::Map<const Eigen::MatrixXd> from(residual.data(), classes, std::ssize(residual) / classes);
    Eigen::Map<Eigen::MatrixXd> to(result.data(), classes, from.cols());
    for (Eigen::Index c = 0; c < classes; ++c) {
        const Eigen::VectorXd solved =
            blocks_[static_cast<std::size_t>(c)].solve(Eigen::VectorXd(from.row(c)));
        to.row(c) = solved;
    }
}

} // namespace crescendo
