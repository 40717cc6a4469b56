#include "core/problems/optimum/hessian_costs.h"

#include "core/problems/models/sample_derivatives.h"
#include "core/support/memory.h"

namespace crescendo {
namespace {

// Multiplications in a given time, against those of a gradient, which wait on memory. Dense outer products
// stay in registers, and sparse ones scatter their results.
constexpr double denseFormingSpeed = 4;
constexpr double sparseFormingSpeed = 1;
/// The products of a model with classes are vectorised over those, which sparse outer products are not.
constexpr double sparseClassFormingSpeed = 0.5;

/// Of a Hessian, while it is formed and factored.
constexpr double copiesHeld = 3;

bool fitsInMemory(double numbers) {
    constexpr double mostBytes = 4e8;
    return numbers * sizeof(double) <= std::min(mostBytes, memoryBesideData());
}

double triangle(double side) {
    return side * (side + 1) / 2;
}

double choleskyMultiplications(double side) {
    return side * side * side / 6;
}

} // namespace

HessianCosts::HessianCosts(const Problem& problem, std::size_t sampleRows)
    : problem_(problem),
      rows_(real(sampleRows)),
      classes_(real(problem.definition().classes)),
      width_(real(problem.dimension()) / classes_),
      entries_(width_) {
    if (problem.featuresPerRow() > 0) {
        entries_ = problem.featuresPerRow() + real(problem.dimension() - problem.penalised()) / classes_;
    }
}

HessianCosts::Cost HessianCosts::costOf(double forming, double formingSpeed, double factoring) const {
    const double inGradient = 2 * entries_ * classes_; // The scores, and then the sum.
    return {.gradients = (forming + factoring) / inGradient,
            .products = (forming / formingSpeed + factoring) / (rows_ * inGradient)};
}

HessianCosts::Cost HessianCosts::wholeFactor() const {
    const double weights = real(problem_.dimension());
    if (!takesSamples(problem_) || problem_.l1() > 0 || !fitsInMemory(copiesHeld * weights * weights)) {
        return {};
    }
    double speed = denseFormingSpeed;
    if (problem_.featuresPerRow() > 0) {
        speed = classes_ > 1 ? sparseClassFormingSpeed : sparseFormingSpeed;
    }
    return costOf(rows_ * triangle(entries_) * triangle(classes_), speed, choleskyMultiplications(weights));
}

/// Four rows for each weight give a block to within a factor of about three, and narrow data can afford more.
std::size_t HessianCosts::rowsForBlocks() const {
    constexpr double cheapMultiplications = 5e7;
    const double wanted = std::max(4 * width_, cheapMultiplications / (width_ * width_));
    return static_cast<std::size_t>(std::min(wanted, rows_));
}

HessianCosts::Cost HessianCosts::blockInverse() const {
    const double sample = real(rowsForBlocks());
    if (problem_.l1() > 0 || !fitsInMemory((classes_ * width_ + 2 * sample) * width_)) {
        return {};
    }
    // The products of dense rows with classes are matrix products too, and no slower.
    const bool productsAreFast = classes_ > 1 && problem_.featuresPerRow() == 0;
    return costOf(classes_ * sample * triangle(width_), productsAreFast ? 1 : denseFormingSpeed,
                  classes_ * choleskyMultiplications(width_));
}

double HessianCosts::preconditionerBytes(double productsExpected) const {
    const double wholeBytes =
        copiesHeld * real(problem_.dimension()) * real(problem_.dimension()) * sizeof(double);
    if (wholeFactor().products <= productsExpected) {
        return wholeBytes;
    }
    if (blockInverse().products < infinity) {
        return wholeBytes / classes_;
    }
    return 0;
}

} // namespace crescendo
