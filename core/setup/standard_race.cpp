#include "core/setup/standard_race.h"

#include "core/methods/catalogue.h"
#include "core/support/text.h"

#include <array>

namespace crescendo {

Settings standardDynaSaga() {
    const std::string firstSample = "max(1, min(2*kappa, n/" + formatExact(1 / largestFirstSample) + "))";
    return {{"method", "dynasaga"}, {"step", "tune"}, {"start", firstSample}};
}

std::vector<Settings> standardRunsFor(const Settings& problem) {
    std::vector<Settings> runs{
        {{"method", "egr"},
         {"step", "tune"},
         {"schedule", Settings{{"kind", "exponential"}, {"rate", 0.005}}}},
        standardDynaSaga(),
        {{"method", "hybrid-lbfgs"}},
        {{"method", "saga"}, {"step", "tune"}, {"label", "SAGA"}},
        {{"method", "saga"}, {"step", "tune"}, {"sampling", "shuffle"}, {"label", "Shuffled SAGA"}},
        {{"method", "svrg"}, {"step", "tune"}},
        {{"method", "sgd"}, {"step", "tune"}}};
    if (problem.contains("l1") && problem["l1"] != Value(0)) {
        std::erase_if(runs, [](const Settings& run) { return !methodOf(run, {}).whyNoL1.empty(); });
    }
    return runs;
}

std::vector<Settings> plotsForSeveralDataSets() {
    return {Settings{{"y", "gap"}}, Settings{{"kind", "profile"}}};
}

RaceSize raceSizeFor(double passCost) {
    // Each size up to the cost of a pass at which it takes some ten seconds on two cores.
    constexpr std::array<std::pair<double, RaceSize>, 4> sizes{
        {{1e7, fullRace}, {5e7, {10, 5}}, {2e8, {5, 5}}, {1e9, {5, 3}}}};
    for (const auto& [mostCost, size] : sizes) {
        if (passCost <= mostCost) {
            return size;
        }
    }
    return {3, 3};
}

} // namespace crescendo
