#include "core/problems/inverse_hessian.h"

#include "core/support/eigen_view.h"

namespace crescendo {

InverseHessian::InverseHessian(std::size_t dimension, std::size_t memory) : pairs_(memory + 1) {
    for (Pair& unused : pairs_) {
        unused.s.reserve(dimension);
        unused.y.reserve(dimension);
    }
}

void InverseHessian::update(const Vector& w, const Vector& newW, const Vector& g, const Vector& newG) {
    const std::size_t spare = (newest_ + 1) % pairs_.size();
    Pair& fresh = pairs_[spare];
    fresh.s.resize(w.size());
    fresh.y.resize(w.size());
    view(fresh.s) = view(newW) - view(w);
    view(fresh.y) = view(newG) - view(g);
    fresh.product = view(fresh.s).dot(view(fresh.y));
    const double squaredChange = view(fresh.y).squaredNorm();
    constexpr double leastCosine =
        1e-10; // Of the angle between s and y; below it, the sign may be round-off.
    if (fresh.product > leastCosine * view(fresh.s).norm() * std::sqrt(squaredChange) && squaredChange > 0) {
        newest_ = spare;
        count_ = std::min(count_ + 1, pairs_.size() - 1);
        scale_ = fresh.product / squaredChange;
    }
}

void InverseHessian::descend(const Vector& gradient, Vector& direction) {
    view(direction) = -view(gradient);
    for (std::size_t age = 0; age < count_; ++age) {
        Pair& p = pair(age);
        auto known = view(direction).head(eigenSize(p.s.size()));
        p.share = view(p.s).dot(known) / p.product;
        known -= p.share * view(p.y);
    }
    view(direction) *= empty() ? 1 : scale_;
    for (std::size_t age = count_; age-- > 0;) {
        const Pair& p = pair(age);
        auto known = view(direction).head(eigenSize(p.s.size()));
        known += (p.share - view(p.y).dot(known) / p.product) * view(p.s);
    }
}

} // namespace crescendo
