#include "core/analysis/bounds.h"

#include "core/methods/catalogue.h"
#include "core/schedules/schedule.h"
#include "core/support/eigen_view.h"
#include "core/support/text.h"

#include <map>

namespace crescendo {
namespace {

/// Thrown by the assumption that fails.
struct Obstacle : std::runtime_error {
    using std::runtime_error::runtime_error;
};

void require(bool holds, const std::string& what) {
    if (!holds) {
        throw Obstacle("it needs " + what);
    }
}

class Derivation {
public:
    Derivation(const CaseResults& results, const Curve& curve)
        : n(real(results.definition.rows)),
          smoothness(results.definition.smoothness),
          fullSmoothness(results.optimum->fullSmoothness),
          mu(results.definition.provenConvexity),
          step(curve.result->step),
          statisticalConstant(results.optimum->statisticalConstant),
          trace(curve.result->repeats[0].trace),
          firstGap(trace[0][Quantity::Objective] - results.optimum->value),
          firstDistance((view(results.definition.start) - view(results.optimum->weights)).norm()),
          options(runOptions(curve.member().settings, {}, [this, &results](std::string_view name) {
              return name == "L_full" ? fullSmoothness : results.definition.constant(name);
          })) {
        step *= options.number("step_scale");
    }

    void requireStep(double wanted, const std::string& formula) const {
        require(std::abs(step - wanted) <= 1e-9 * wanted, "step = \"" + formula + "\"");
    }

    void requireWord(const char* key, const char* word) const {
        require(options.is(key, word), std::string(key) + " = \"" + word + "\"");
    }

    void requireSingleUniformRows() const {
        requireWord("sampling", "uniform");
        require(options.number("batch") == 1 && options.number("chunk") == 1 && !options.given("subsample"),
                "single rows from all n, with no batch, chunk or subsample");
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

    double n;
    double smoothness;
    double fullSmoothness;
    double mu;
    double step;
    double statisticalConstant;
    const std::vector<Checkpoint>& trace;
    double firstGap;
    double firstDistance;
    Options options;
};

using Bounds = std::vector<Bound>;

Bounds descentBounds(const Derivation& d) {
    d.requireStep(1 / d.fullSmoothness, "1/L_full");
    return {d.geometric("bound", Quantity::Gap, d.firstGap, std::min(1.0, d.mu / d.fullSmoothness))};
}

/// Friedlander and Schmidt, Lemma 2.1 and §3.2: gap' ≤ (1 − μ/L)·gap + (1 − q/n)·V/(2qL). V is measured at
/// the checkpoints, and between two of them taken as the larger.
Bounds growingBatchBounds(const Derivation& d) {
    d.requireWord("sampling", "uniform");
    d.requireStep(1 / d.fullSmoothness, "1/L_full");
    const auto sizes = makeSchedule(d.options, "schedule", static_cast<std::size_t>(d.n));
    require(!sizes->adaptive(), "a schedule that is fixed in advance");
    require(!std::isnan(d.trace[0][Quantity::Variance]), "the variance to be measured");
    require(d.trace.back()[Quantity::Iteration] <= 1e6, "at most a million iterations");
    Bound bound{"bound", Quantity::Gap};
    double gap = d.firstGap;
    double previousSpread = 0;
    std::size_t k = 0;
    std::size_t taken = 0;
    const auto shareOf = [&](std::size_t size) { return (1 - real(size) / d.n) / real(size); };
    for (const Checkpoint& checkpoint : d.trace) {
        double carried = 0; // Σ of each iteration's share of V, shrunk by the later iterations.
        for (; real(k) < checkpoint[Quantity::Iteration]; ++k) {
            const std::size_t size = sizes->size(k, taken);
            gap *= 1 - d.mu / d.fullSmoothness;
            carried = carried * (1 - d.mu / d.fullSmoothness) + shareOf(size);
            taken += size;
        }
        const double share = shareOf(sizes->size(k, taken));
        const double spread = share > 0 ? checkpoint[Quantity::Variance] / share : previousSpread;
        const bool oneStep = !bound.iterations.empty() && real(k) == bound.iterations.back() + 1;
        gap +=
            carried * (oneStep ? previousSpread : std::max(spread, previousSpread)) / (2 * d.fullSmoothness);
        previousSpread = spread;
        bound.iterations.push_back(real(k));
        bound.gradients.push_back(checkpoint[Quantity::Gradients]);
        bound.values.push_back(gap);
    }
    return {bound};
}

/// Schmidt, Le Roux and Bach, Theorem 1.
Bounds sagBounds(const Derivation& d) {
    d.requireSingleUniformRows();
    d.requireStep(1 / (16 * d.smoothness), "1/(16*L)");
    d.requireWord("table", "centred");
    const double start = 1.5 * d.firstGap + 4 * d.smoothness / d.n * d.firstDistance * d.firstDistance;
    return {d.geometric("bound", Quantity::Gap, start, std::min(d.mu / (16 * d.smoothness), 1 / (8 * d.n)))};
}

/// Defazio, Bach and Lacoste-Julien, §2: E‖w − w*‖² ≤ ρᵏ·(‖w₀ − w*‖² + (2n/3L)·gap₀). The gap is at most
/// L_full/2 times that.
Bounds sagaBounds(const Derivation& d) {
    d.requireSingleUniformRows();
    d.requireStep(1 / (3 * d.smoothness), "1/(3*L)");
    d.requireWord("table", "gradient");
    const double start = d.firstDistance * d.firstDistance + 2 * d.n / (3 * d.smoothness) * d.firstGap;
    const double decrement = std::min(1 / (4 * d.n), d.mu / (3 * d.smoothness));
    return {d.geometric("bound", Quantity::Gap, d.fullSmoothness / 2 * start, decrement),
            d.geometric("bound", Quantity::Distance, std::sqrt(start), 1 - std::sqrt(1 - decrement))};
}

/// Daneshmand, Lucchi and Hofmann: Lemma 1, Lemma 5 and Proposition 2, with H(m) = D/m.
Bounds dynaSagaGuides(const Derivation& d) {
    const double kappa = d.smoothness / d.mu;
    const double constant = d.statisticalConstant;
    const auto growing = [&](double k) {
        const double m = k / 2;
        return m < kappa || m > d.n ? notANumber
                                    : constant / m + 2 * kappa * d.firstGap * std::pow(kappa / m, 2);
    };
    const auto bestFixed = [&](double k) {
        const double m =
            std::min(d.n, std::max(kappa, k / std::max(1.0, std::log(k * d.firstGap / constant))));
        return k < kappa ? notANumber : constant / m + d.firstGap * std::exp(-k / m);
    };
    return {
        d.geometric("idealised SAGA rate", Quantity::Gap, d.firstGap, std::min(1 / d.n, 1 / kappa), false),
        d.along("idealised U(2m, m)", Quantity::Gap, false, growing),
        d.along("idealised best fixed sample", Quantity::Gap, false, bestFixed),
        d.along("idealised H(n)", Quantity::Gap, false, [&](double) { return constant / d.n; })};
}

/// Glasmachers, Theorem 1.
Bounds smallStepBounds(const Derivation& d) {
    d.requireStep(0.4 / (d.smoothness * d.n), "2/(5*L*n)");
    return {
        d.geometric("bound", Quantity::Gap, d.firstGap, 0.4 / d.n * (1 - 0.9 / d.n) * d.mu / d.smoothness)};
}

/// Johnson and Zhang, Theorem 1, which holds at the ends of stages.
Bounds svrgBounds(const Derivation& d) {
    d.requireWord("sampling", "uniform");
    d.requireWord("anchor", "random");
    require(d.step * d.smoothness < 0.25 * (1 - 1e-9), "a step below 1/(4L)");
    const double inner = d.options.is("inner", "auto") ? d.n : real(d.options.size("inner"));
    const double slack = 1 - 2 * d.smoothness * d.step;
    const double rate = 1 / (d.mu * d.step * slack * inner) + (1 - slack) / slack;
    require(rate < 1, "longer stages: the rate per stage is " + formatRounded(rate, 3) + ", not below 1");
    Bound bound{"bound", Quantity::Gap};
    const auto stages = static_cast<std::size_t>(d.trace.back()[Quantity::Iteration] / inner);
    for (std::size_t stage = 0; stage <= stages; stage += 1 + stages / 1000) {
        bound.iterations.push_back(real(stage) * inner);
        bound.gradients.push_back(real(stage) * (d.n + 2 * inner));
        bound.values.push_back(d.firstGap * std::pow(rate, real(stage)));
    }
    return {bound};
}

/// Byrd, Nocedal, Oztoprak and Solntsev, Lemma 2: the spectral radius of their matrix (3.18), which is
/// block triangular, at the step (3.21) with β = ½. It gives a slope, not a level, and only while rows last.
Bounds egrGuides(const Derivation& d) {
    d.requireWord("direction", "sag");
    const Options schedule = scheduleOptions(d.options, "schedule");
    require(schedule.is("kind", "exponential") && schedule.number("rate") < 1,
            "an exponential schedule with a rate below 1");
    require(!d.options.given("resample") && !d.options.given("initial") && d.options.number("chunk") == 1,
            "no resample, initial or chunk");
    const double eta = schedule.number("rate");
    const std::string r = formatExact(eta);
    d.requireStep(std::min(eta / (1 - eta) * d.mu / d.smoothness / (d.mu + d.smoothness), 1 / d.smoothness),
                  "min(" + r + "/(1-" + r + ")*mu/L/(mu+L), 1/L)");
    const double keep = (1 - eta) / (1 + eta);
    const double coupling = d.step * d.smoothness;
    const double first = keep * (1 + coupling);
    const double second = 1 - d.step * d.mu;
    const double block =
        (first + second) / 2 + std::sqrt(std::pow((first - second) / 2, 2) + keep * coupling * coupling);
    const double radius = std::max(block, 1 / std::sqrt(1 + eta));
    const double lastIteration = std::log(d.n) / std::log1p(eta);
    return {d.along("rate for unrounded sizes", Quantity::Distance, false, [&](double k) {
        return k > lastIteration ? notANumber : d.firstDistance * std::pow(radius, k);
    })};
}

} // namespace

Theory theoryOf(const CaseResults& results, const Curve& curve) {
    static const std::map<std::string, Bounds (*)(const Derivation&)> derivations{
        {"gd", descentBounds},        {"growing-batch", growingBatchBounds},
        {"sag", sagBounds},           {"saga", sagaBounds},
        {"dynasaga", dynaSagaGuides}, {"small-step-sag", smallStepBounds},
        {"svrg", svrgBounds},         {"egr", egrGuides}};
    const auto derive = derivations.find(curve.member().settings["method"].text());
    if (derive == derivations.end()) {
        return {.obstacle = "none is known for this method"};
    }
    if (!results.optimum || std::isnan(results.optimum->fullSmoothness) || !curve.result ||
        curve.result->repeats[0].trace.empty()) {
        return {.obstacle = "it is not computed yet"};
    }
    try {
        const Problem::Definition& problem = results.definition;
        require(!problem.estimatesSmoothness, "a true L, which for " + problem.loss + " is only estimated");
        require(problem.l1 == 0, "l1 = 0");
        require(problem.provenConvexity > 0, problem.l2 > 0
                                                 ? "a true μ > 0, which λ is not when there is an intercept"
                                                 : "μ > 0, and so l2 > 0");
        const Derivation derivation(results, curve);
        derivation.requireWord("decay", "none");
        return {derive->second(derivation)};
    } catch (const Obstacle& obstacle) {
        return {.obstacle = obstacle.what()};
    }
}

} // namespace crescendo
