#pragma once

#include "core/settings/options.h"
#include "core/settings/quantities.h"

// The terms in which a method states its convergence bounds, to be drawn beside its curves.
namespace crescendo {

/// A curve from the theory of a method.
struct Bound {
    std::string name;
    Quantity quantity = Quantity::Gap;
    bool guaranteed = true; ///< In expectation. Otherwise it is an idealised guide, and its name says so.
    Vector iterations;
    Vector gradients;
    Vector values;
};

using Bounds = std::vector<Bound>;

/// Thrown by the assumption that fails.
struct Obstacle : std::runtime_error {
    using std::runtime_error::runtime_error;
};

inline void require(bool holds, const std::string& what) {
    if (!holds) {
        throw Obstacle("it needs " + what);
    }
}

/// What a method derives its bounds from. The assumptions that all share have been checked: a true L and a
/// true μ > 0, no L1 penalty, no decay, and plain updates.
struct Derivation {
    Options options;
    double n = 0;
    double smoothness = 0;
    double fullSmoothness = 0;
    double mu = 0;
    double step = 0;
    double statisticalConstant = 0;
    double firstGap = 0;
    double firstDistance = 0; ///< ‖w₀ − w*‖.

    /// The checkpoints of the first repeat. The variance at each is the mean over all repeats.
    std::vector<Checkpoint> trace;

    void requireStep(double wanted, const std::string& formula) const {
        constexpr double roundOff = 1e-9; // A formula and the method may reach the step in different ways.
        require(std::abs(step - wanted) <= roundOff * wanted, "step = \"" + formula + "\"");
    }

    void requireWord(const char* key, const char* word) const {
        require(options.is(key, word), std::string(key) + " = \"" + word + "\"");
    }

    /// valueAt(k) at the run's checkpoints; NaN leaves one out.
    template <class ValueAt>
    Bound along(std::string name, Quantity quantity, bool guaranteed, const ValueAt& valueAt) const {
        Bound bound{std::move(name), quantity, guaranteed};
        for (const Checkpoint& checkpoint : trace) {
            if (const double value = valueAt(checkpoint[Quantity::Iteration]); !std::isnan(value)) {
                bound.iterations.push_back(checkpoint[Quantity::Iteration]);
                bound.gradients.push_back(checkpoint[Quantity::Gradients]);
                bound.values.push_back(value);
            }
        }
        return bound;
    }

    /// start·(1 − decrement)ᵏ.
    Bound geometric(std::string name, Quantity quantity, double start, double decrement,
                    bool guaranteed = true) const {
        return along(std::move(name), quantity, guaranteed,
                     [&](double k) { return k == 0 ? start : start * std::exp(k * std::log1p(-decrement)); });
    }
};

} // namespace crescendo
