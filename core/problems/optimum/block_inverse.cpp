#include "core/problems/optimum/block_inverse.h"

#include "core/support/eigen_view.h"
#include "core/support/errors.h"
#include "core/support/memory.h"
#include "core/support/parallel.h"

#include <atomic>

namespace crescendo {
namespace {

std::size_t widthOf(const Problem& problem) {
    return problem.dimension() / problem.definition().classes;
}

/// Four rows for each weight give a block to within a factor of about three, and narrow data can afford more.
std::size_t sampleFor(const Problem& problem) {
    constexpr double cheapProducts = 5e7;
    const double width = real(widthOf(problem));
    return static_cast<std::size_t>(
        std::min(std::max(4 * width, cheapProducts / (width * width)), real(problem.rows())));
}

} // namespace

double BlockInverse::costFor(const Problem& problem) {
    constexpr double mostBytes = 4e8;
    constexpr double kernelAdvantage = 2; // A product's two sweeps run on wider vectors than this code.
    const double width = real(widthOf(problem));
    const double classes = real(problem.definition().classes);
    const double sample = real(sampleFor(problem));
    const double bytes = (classes * width + 2 * sample) * width * sizeof(double);
    if (problem.l1() > 0 || bytes > std::min(mostBytes, real(memoryLimit()) / 4)) {
        return infinity;
    }
    const double multiplications =
        classes * (width * width * (sample / 2 + width / 6) + 10 * real(problem.rows()));
    return kernelAdvantage * multiplications / (real(problem.rows()) * problem.rowCost());
}

std::unique_ptr<BlockInverse> BlockInverse::of(const Problem& problem, Curvature& curvature,
                                               const std::stop_token& stop) {
    // Keeps the factorisation whole where columns are collinear to round-off.
    constexpr double jitter = 1e-13;
    const std::size_t classes = problem.definition().classes;
    const Eigen::Index width = eigenSize(widthOf(problem));
    auto inverse = std::make_unique<BlockInverse>();
    inverse->blocks_.resize(classes);
    std::atomic<bool> failed = false;
    parallelFor(classes, [&](std::size_t c) {
        throwIfStopped(stop);
        const Vector factor = curvature.factorOfBlock(c, sampleFor(problem));
        Eigen::MatrixXd block = Eigen::MatrixXd::Zero(width, width);
        if (!factor.empty()) {
            block.selfadjointView<Eigen::Lower>().rankUpdate(
                Eigen::Map<const Eigen::MatrixXd>(factor.data(), width, std::ssize(factor) / width));
        }
        block.diagonal() *= 1 + jitter;
        block.diagonal().head(eigenSize(problem.penalised() / classes)).array() += problem.l2();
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
