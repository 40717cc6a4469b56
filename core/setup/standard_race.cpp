#include "core/setup/standard_race.h"

#include "core/data/generators/generators.h"
#include "core/experiment/cases.h"
#include "core/methods/catalogue.h"
#include "core/problems/losses/losses.h"
#include "core/problems/models/models.h"
#include "core/support/text.h"

#include <array>

namespace crescendo {
namespace {

/// A small sample must still allow some dozens of updates in a pass.
std::string batchOfAtMost(int rows, int fewestUpdates) {
    return "max(1, min(" + std::to_string(rows) + ", floor(n/" + std::to_string(fewestUpdates) + ")))";
}

Settings shuffledSgd(const std::string& label, const std::string& batch) {
    return {{"method", "sgd"}, {"step", "tune"}, {"sampling", "shuffle"}, {"batch", batch}, {"label", label}};
}

Settings averagedSgd() {
    Settings run = shuffledSgd("Averaged SGD", batchOfAtMost(16, 64));
    run.set("average", true);
    return run;
}

Settings miniBatchSgd(const std::string& label, const Value& update) {
    Settings run = shuffledSgd(label, batchOfAtMost(32, 32));
    run.set("update", update);
    return run;
}

std::vector<Settings> usualRuns() {
    return {{{"method", "egr"},
             {"step", "tune"},
             {"schedule", Settings{{"kind", "exponential"}, {"rate", "tune"}}}},
            standardDynaSaga(),
            {{"method", "hybrid-lbfgs"}},
            {{"method", "saga"}, {"step", "tune"}, {"label", "SAGA"}},
            {{"method", "saga"}, {"step", "tune"}, {"sampling", "shuffle"}, {"label", "Shuffled SAGA"}},
            {{"method", "svrg"}, {"step", "tune"}},
            {{"method", "sgd"}, {"step", "tune"}},
            averagedSgd(),
            miniBatchSgd("Adam", "adam"),
            {{"method", "growing-newton"}}};
}

Settings decayingAdamW(const std::string& decay) {
    Settings run = miniBatchSgd("AdamW (" + decay + " decay)", "adamw");
    run.set("decay", decay);
    run.set("warmup", 0.05);
    return run;
}

/// Only this race has decays, which make a run's rank depend on the budget.
StandardRace miniBatchRace() {
    return {{{{"method", "growing-batch"}, {"step", "tune"}},
             {{"method", "hybrid-lbfgs"}},
             miniBatchSgd("SGD", {}),
             miniBatchSgd("Momentum", "momentum"),
             averagedSgd(),
             miniBatchSgd("Adam", "adam"),
             decayingAdamW("cosine"),
             decayingAdamW("linear")},
            "EGR, dynaSAGA and SAGA would need a table of whole gradients, SVRG takes no mini-batches, and "
            "Growing "
            "Newton needs a linear model"};
}

/// Batch normalisation needs more than one row, so its growing batch does not start from that.
StandardRace torchRace() {
    StandardRace race = miniBatchRace();
    std::erase_if(race.runs, [](const Settings& run) { return run["method"] != Value("sgd"); });
    const Value::List points{Value::List{0, 32}, Value::List{5, 512}};
    race.runs.insert(
        race.runs.begin(),
        Settings{{"method", "growing-batch"},
                 {"step", "tune"},
                 {"sampling", "shuffle"},
                 {"update", "adam"},
                 {"schedule", Settings{{"kind", "points"}, {"by", "passes"}, {"points", points}}},
                 {"label", "Adam (growing batch)"}});
    race.leftOut = "methods with tables, anchors or line searches cannot train a PyTorch model";
    return race;
}

bool namesTorchModel(const CaseSpec& spec) {
    return spec.problem["model"] == Value(torchModelName);
}

bool namesOtherModel(const CaseSpec& spec) {
    return spec.problem.contains("model") && spec.problem["model"] != Value(modelKinds().front().name);
}

bool isLinear(const CaseSpec& spec) {
    const std::string loss = spec.problem["loss"].toPlainText();
    const bool isOfScores =
        loss.empty() || loss == "auto" || std::ranges::count(lossKinds(), loss, &LossKind::name) > 0;
    const Generator* generator = findGenerator(spec.data["generator"].toPlainText());
    return isOfScores && !namesOtherModel(spec) && (generator == nullptr || !generator->structured);
}

bool hasL1(const CaseSpec& spec) {
    return spec.problem.contains("l1") && spec.problem["l1"] != Value(0);
}

bool refusesL1(const Settings& run) {
    return !methodOf(run).whyNoL1.empty() || run.contains("update");
}

bool needsHessian(const Settings& run) {
    return methodOf(run).needsHessian;
}

void leaveOut(StandardRace& race, bool (*isUnsuited)(const Settings&), const std::string& reason) {
    std::vector<std::string> titles;
    for (const Settings& run : race.runs) {
        if (isUnsuited(run)) {
            titles.push_back(titleOf(run).text);
        }
    }
    std::erase_if(race.runs, isUnsuited);
    if (!titles.empty()) {
        race.leftOut += (race.leftOut.empty() ? "" : "; ") + listedInWords(titles, titles.size()) + reason;
    }
}

} // namespace

Settings standardDynaSaga() {
    const std::string firstSample = "max(1, min(2*kappa, n/" + formatExact(1 / largestFirstSample) + "))";
    return {{"method", "dynasaga"}, {"step", "tune"}, {"start", firstSample}};
}

bool hasLinearModels(const Experiment& experiment) {
    return std::ranges::all_of(casesOf(experiment), isLinear);
}

StandardRace standardRaceFor(const Experiment& experiment) {
    const std::vector<CaseSpec> cases = casesOf(experiment);
    StandardRace race =
        std::ranges::any_of(cases, namesOtherModel) ? miniBatchRace() : StandardRace{usualRuns()};
    if (std::ranges::any_of(cases, namesTorchModel)) {
        race = torchRace();
    }
    if (std::ranges::any_of(cases, hasL1)) {
        leaveOut(race, refusesL1, " cannot take an L1 penalty");
    }
    if (!hasLinearModels(experiment)) {
        leaveOut(race, needsHessian, " needs a linear model");
    }
    return race;
}

std::vector<Settings> plotsForSeveralDataSets(const Experiment& experiment) {
    const bool goesByTestLoss = experiment.compare["quantity"] == Value("test_loss");
    std::vector plots{Settings{{"y", goesByTestLoss ? "test_loss" : "gap"}}, Settings{{"y", "batch"}}};
    // With fewer, a profile only repeats the table.
    constexpr std::size_t fewestForProfile = 5;
    if (experiment.cases.size() >= fewestForProfile) {
        plots.push_back({{"kind", "profile"}});
    }
    return plots;
}

RaceSize raceSizeFor(double passCost) {
    // Each size up to the cost of a pass at which it takes some ten seconds on two cores.
    constexpr std::array<std::pair<double, RaceSize>, 3> sizes{
        {{1e7, fullRace}, {5e7, {10, 5}}, {1e9, {5, 3}}}};
    for (const auto& [mostCost, size] : sizes) {
        if (passCost <= mostCost) {
            return size;
        }
    }
    return {3, 3};
}

} // namespace crescendo
