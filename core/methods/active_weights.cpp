#include "core/methods/active_weights.h"

#include "core/support/eigen_view.h"
#include "core/support/large_vector.h"

namespace crescendo {
namespace {

/// With fewer weights, L-BFGS's vectors stay in the cache, and copying them would cost more than it saves.
constexpr std::size_t fewestToShorten = 100'000;

} // namespace

ActiveWeights::ActiveWeights(const Problem& problem, const Vector& start, bool batchGrows,
                             const std::stop_token& stop)
    : problem_(problem),
      evaluator_(problem.evaluator(stop)),
      shortens_(batchGrows && problem.featuresPerRow() > 0 && problem.dimension() >= fewestToShorten) {
    if (!shortens_) {
        return;
    }
    features_.reserve(problem.definition().features);
    admitted_ = RowSet(problem.definition().features);
    weights_.resize(problem.dimension());
    gradient_.resize(problem.dimension());
    for (std::size_t j = 0; j < problem.penalised(); ++j) {
        if (start[j] != 0) {
            admitFeature(j / problem.definition().classes);
        }
    }
}

template <class Visit>
void ActiveWeights::forEachActive(const Visit& visit) const {
    const std::size_t classes = problem_.definition().classes;
    std::size_t position = 0;
    for (std::size_t j = problem_.penalised(); j < problem_.dimension(); ++j) {
        visit(position++, j);
    }
    for (const std::size_t feature : features_) {
        for (std::size_t c = 0; c < classes; ++c) {
            visit(position++, feature * classes + c);
        }
    }
}

std::size_t ActiveWeights::size() const {
    return shortens_ ? unpenalised() + features_.size() * problem_.definition().classes
                     : problem_.dimension();
}

void ActiveWeights::admitFeature(std::size_t feature) {
    if (admitted_.insert(feature)) {
        features_.push_back(feature);
    }
}

void ActiveWeights::admit(RowSpan rows) {
    for (const RowIndex row : shortens_ ? rows : RowSpan()) {
        for (const std::uint32_t feature : problem_.featuresOf(row)) {
            admitFeature(feature);
        }
    }
}

Vector ActiveWeights::shortened(const Vector& w) const {
    if (!shortens_) {
        return w;
    }
    Vector active(size());
    forEachActive([&](std::size_t position, std::size_t j) { active[position] = w[j]; });
    return active;
}

Vector ActiveWeights::expanded(const Vector& active) const {
    if (!shortens_) {
        return largeCopy(active);
    }
    Vector w = largeZeros(problem_.dimension());
    forEachActive([&](std::size_t position, std::size_t j) { w[j] = active[position]; });
    return w;
}

double ActiveWeights::add(RowSpan rows, const Vector& active, Vector& gradient, double* squaredNorms) {
    if (!shortens_) {
        return evaluator_->add(rows, active, gradient, squaredNorms);
    }
    forEachActive([&](std::size_t position, std::size_t j) { weights_[j] = active[position]; });
    const double loss = evaluator_->add(rows, weights_, gradient_, squaredNorms);
    forEachActive(
        [&](std::size_t position, std::size_t j) { gradient[position] += std::exchange(gradient_[j], 0); });
    return loss;
}

double ActiveWeights::penalty(const Vector& active) const {
    if (!shortens_) {
        return problem_.penalty(active);
    }
    return problem_.l2() / 2 * view(active).tail(eigenSize(size() - unpenalised())).squaredNorm();
}

void ActiveWeights::finishGradient(Vector& sum, std::size_t count, const Vector& active) const {
    if (!shortens_) {
        problem_.finishGradient(sum, count, active);
        return;
    }
    const Eigen::Index covered = eigenSize(size() - unpenalised());
    view(sum) /= real(count);
    view(sum).tail(covered) += problem_.l2() * view(active).tail(covered);
}

} // namespace crescendo
