// SAG-init and SAGA-init: one row of all n at a time, into a table that starts empty.
#include "core/methods/estimators/common_keys.h"
#include "core/methods/estimators/growing_table.h"
#include "core/methods/estimators/recipe.h"

namespace crescendo {
namespace {

template <Direction Rule>
class Init final : public GrowingTable {
public:
    Init(const FirstOrderSetup& setup, const SolverContext& context)
        : GrowingTable(setup, context, Rule), sampler_(setup.samplerOver(problem().rows(), context.seed)) {
        progress_.sample = real(problem().rows());
    }

private:
    void plan(const Limit& limit) override {
        while (hasRoom(limit)) {
            RowIndex row = 0;
            sampler_.draw({&row, 1});
            takeRow(row, 1);
        }
    }
    std::size_t nextWork() override { return 1; }
    std::vector<Outcome> nextOutcomes() override { return outcomesOfOneRow(sampler_.poolOfNextRow()); }

    BatchSampler sampler_;
};

constexpr const char* initNeedsEqualRows =
    "the mean over the rows seen so far would lean towards the favoured ones; saga takes it";
constexpr const char* initSource =
    "Byrd, Nocedal, Oztoprak and Solntsev 2016, after Schmidt, Le Roux and Bach";

} // namespace

Method sagInitMethod() {
    return firstOrderMethod({.name = "sag-init",
                             .title = "SAG-init",
                             .family = family::table,
                             .summary = "SAG that averages over only the rows it has seen.",
                             .formula = "y = (A + D)/(t + u)",
                             .source = initSource,
                             .parameters = {common::penalty()}},
                            {.estimator = makeEstimator<Init<Direction::Sag>>,
                             .memory = Recipe::Memory::Table,
                             .stepFormula = "1/L",
                             .automaticStep = stepOverL<1>,
                             .whyEqualRows = initNeedsEqualRows});
}

Method sagaInitMethod() {
    return firstOrderMethod({.name = "saga-init",
                             .title = "SAGA-init",
                             .family = family::table,
                             .summary = "SAGA over the rows it has seen, with a plain SGD step on a new row.",
                             .formula = "y = gᵢ − storedᵢ + A/t for a row in the table, and gᵢ for a new one",
                             .source = initSource,
                             .parameters = {common::penalty()}},
                            {.estimator = makeEstimator<Init<Direction::Saga>>,
                             .memory = Recipe::Memory::Table,
                             .stepFormula = "1/(3L)",
                             .automaticStep = stepOverL<3>,
                             .whyEqualRows = initNeedsEqualRows});
}

} // namespace crescendo
