// SAG and SAGA: a table with every row from the start, in the biased and in the unbiased direction.
#include "core/methods/estimators/common_keys.h"
#include "core/methods/estimators/full_table.h"
#include "core/methods/estimators/recipe.h"

namespace crescendo {
namespace {

template <Direction Rule>
std::unique_ptr<Solver> makeFullTable(const FirstOrderSetup& setup, const SolverContext& context) {
    const Options& options = setup.options;
    const std::size_t subsample =
        options.given("subsample") ? options.size("subsample", setup.problem->rows()) : 0;
    return std::make_unique<FullTable>(
        setup, context,
        FullTable::Form{Rule, options.size("batch"), subsample, !options.is("table", "zero")});
}

void prepareFullTable(FirstOrderSetup& setup) {
    const Options& options = setup.options;
    options.size("batch");
    if (options.given("subsample")) {
        options.size("subsample");
    }
    setup.engine.centred = options.is("table", "centred");
    const bool takesSingleRows =
        options.size("batch") == 1 && setup.engine.chunk == 1 && !options.given("subsample");
    if (setup.engine.rowWeights && (!takesSingleRows || setup.engine.centred)) {
        options.refuse(
            "sampling",
            "draws single rows from all n, so with a table it takes no batch, chunk, subsample or centring");
    }
}

Parameters fullTableParameters() {
    return {common::batch(),
            {.key = "table",
             .title = "Table starts",
             .kind = Kind::Choice,
             .fallback = "zero",
             .words = {"zero", "gradient", "centred"},
             .help = "With zeros, with gᵢ(w₀), or with gᵢ(w₀) minus their mean. Filling costs a pass.",
             .advanced = true},
            {.key = "subsample",
             .title = "Subsample",
             .range = Range::atLeast(1),
             .help = "Runs on one fixed random subset of this many rows, such as n/log(n).",
             .advanced = true},
            common::chunk(),
            common::penalty()};
}

std::vector<Method::Preset> sagaPresets() {
    return {{},
            {.title = "SAGA by importance",
             .summary = "SAGA that visits long rows more often, and so can take longer steps where rows "
                        "differ in length.",
             .settings = {{"sampling", "importance"}},
             .formula = "pᵢ = (1/n + Lᵢ/ΣLⱼ)/2; y = (gᵢ − storedᵢ)/(npᵢ) + A/n",
             .source = "Schmidt, Babanezhad, Ahmed, Defazio, Clifton and Sarkar 2015, Non-uniform stochastic "
                       "average gradient method for training conditional random fields"}};
}

void requireSingleUniformRows(const Derivation& d) {
    d.requireWord("sampling", "uniform");
    require(d.options.number("batch") == 1 && d.options.number("chunk") == 1 && !d.options.given("subsample"),
            "single rows from all n, with no batch, chunk or subsample");
}

/// Schmidt, Le Roux and Bach, Theorem 1.
Bounds sagBounds(const Derivation& d) {
    requireSingleUniformRows(d);
    d.requireStep(1 / (16 * d.smoothness), "1/(16*L)");
    d.requireWord("table", "centred");
    const double start = 1.5 * d.firstGap + 4 * d.smoothness / d.n * d.firstDistance * d.firstDistance;
    return {d.geometric("bound", Quantity::Gap, start, std::min(d.mu / (16 * d.smoothness), 1 / (8 * d.n)))};
}

/// Defazio, Bach and Lacoste-Julien, §2: E‖w − w*‖² ≤ ρᵏ·(‖w₀ − w*‖² + (2n/3L)·gap₀). The gap is at most
/// L_full/2 times that.
Bounds sagaBounds(const Derivation& d) {
    requireSingleUniformRows(d);
    d.requireStep(1 / (3 * d.smoothness), "1/(3*L)");
    d.requireWord("table", "gradient");
    const double start = d.firstDistance * d.firstDistance + 2 * d.n / (3 * d.smoothness) * d.firstGap;
    const double decrement = std::min(1 / (4 * d.n), d.mu / (3 * d.smoothness));
    return {d.geometric("bound", Quantity::Gap, d.fullSmoothness / 2 * start, decrement),
            d.geometric("bound", Quantity::Distance, std::sqrt(start), 1 - std::sqrt(1 - decrement))};
}

} // namespace

Method sagMethod() {
    return firstOrderMethod(
        {.name = "sag",
         .title = "SAG",
         .family = family::table,
         .summary = "Steps along the mean of every row's latest gradient.",
         .formula = "y = (A + D)/n",
         .source =
             "Schmidt, Le Roux and Bach 2017, Minimizing finite sums with the stochastic average gradient",
         .parameters = fullTableParameters(),
         .bounds = sagBounds},
        {.estimator = makeFullTable<Direction::Sag>,
         .memory = Recipe::Memory::Table,
         .stepFormula = "1/L",
         .automaticStep = stepOverL<1>,
         .whyEqualRows =
             "SAG's direction is the table's mean, in which no row has a term to reweigh; saga takes it",
         .prepare = prepareFullTable});
}

Method sagaMethod() {
    return firstOrderMethod(
        {.name = "saga",
         .title = "SAGA",
         .family = family::table,
         .summary = "Corrects a row's gradient by its stored one, which leaves the estimate unbiased.",
         .formula = "y = gᵢ − storedᵢ + A/n",
         .source =
             "Defazio, Bach and Lacoste-Julien 2014, SAGA: a fast incremental gradient method with support "
             "for non-strongly convex composite objectives",
         .parameters = fullTableParameters(),
         .presets = sagaPresets(),
         .growth = {.otherForm = "dynasaga"},
         .bounds = sagaBounds},
        {.estimator = makeFullTable<Direction::Saga>,
         .memory = Recipe::Memory::Table,
         .stepFormula = "1/(3L)",
         .automaticStep = stepOverL<3>,
         .prepare = prepareFullTable});
}

} // namespace crescendo
