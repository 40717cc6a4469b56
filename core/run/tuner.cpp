#include "core/run/tuner.h"

#include "core/kernels/model.h"
#include "core/support/memory.h"
#include "core/support/parallel.h"
#include "core/support/random.h"

#include <algorithm>

namespace crescendo {
namespace {

constexpr double widestSearch = 60; // Octaves from the automatic step.
/// Stands in for a budget that is not counted in passes.
constexpr double usualPasses = 10;

} // namespace

TuningEffort tuningEffortFor(const Problem& problem, const Budget& budget) {
    // Multiplications in a trial: about a fifth of a second, and about half a second.
    constexpr double longTrial = 4e8;
    constexpr double veryLongTrial = 1e9;
    const bool endsByPasses = budget.passes > 0 && budget.tolerance == 0;
    // Drawing a row and waiting for it take some 45 ns, which is most of a step on a short row.
    constexpr double costOfFetch = 100;
    const double passCost = passCostOf(problem) + costOfFetch * real(problem.rows());
    const double cost = passCost * (endsByPasses ? budget.passes : usualPasses);
    if (cost < longTrial) {
        return TuningEffort::Full;
    }
    return cost < veryLongTrial ? TuningEffort::Reduced : TuningEffort::Least;
}

Tuner::Setup Tuner::setupFor(const Problem& problem, const Job& job, std::size_t candidate,
                             std::stop_token stop, bool hasValidationRows) {
    const Member& member = job.candidates[candidate];
    if (member.tunesFor == TuningValue::TestLoss && problem.definition().testRows == 0) {
        throw SettingError(job.place.inside("tune_for"), "test-loss",
                           "there are no test rows; set test_path or test_fraction in [data]");
    }
    if (member.tunesFor == TuningValue::ValidationLoss && !hasValidationRows) {
        throw SettingError(job.place.inside("tune_for"), "validation-loss",
                           "there are no validation rows; set validation_fraction in [data]");
    }
    const TuningEffort effort = tuningEffortFor(problem, job.budget);
    const std::size_t usualSeeds = effort == TuningEffort::Full ? job.tuningSeeds : 1;
    return {.budget = job.budget,
            .seed = job.seed,
            .seeds = member.tuningSeeds.value_or(usualSeeds),
            .searchesStep = member.tunesStep,
            .goesBy = member.tunesFor,
            .effort = effort,
            .byIterations = job.tunesByIterations,
            .stop = std::move(stop)};
}

Tuner::Tuner(const Problem& problem, MethodPlan plan, Setup setup)
    : problem_(problem), plan_(std::move(plan)), setup_(std::move(setup)), quickest_(setup_.seeds, infinity) {
    if (!setup_.searchesStep) {
        waiting_ = {0};
        return;
    }
    automatic_ = std::log2(plan_.step);
    search_ = {.finest = 0.25, .lowest = automatic_ - widestSearch, .highest = automatic_ + widestSearch};
    // Under a budget of time, each step needs the clock to itself.
    if (plan_.sharesRows && setup_.budget.seconds == 0) {
        search_.width = kernels::padding;
        // With little memory the same steps are tried, one after another.
        const bool fits = bytesOfColumn() * real(search_.width) <= memoryBesideData();
        columns_ = fits ? search_.width : 1;
    }
    if (setup_.likelyStep) {
        search_.finest = 1;
    } else if (setup_.effort != TuningEffort::Full) {
        search_.stride = 2;
        search_.finest = setup_.effort == TuningEffort::Least && search_.width == 1 ? 1 : 0.5;
    }
    waiting_ = firstRound();
}

Vector Tuner::firstRound() const {
    const bool isWide = search_.width > 1;
    if (setup_.likelyStep) {
        Vector positions = isWide ? Vector{0, 3, 2, 1, -1, -2, -3, -4} : Vector{0, -1};
        for (double& position : positions) {
            position += std::round(std::log2(*setup_.likelyStep));
        }
        return positions;
    }
    Vector offsets{2, 1, 0, -1, -2};
    if (setup_.effort != TuningEffort::Full) {
        offsets = isWide ? Vector{2, -2, -4, -6, -8, -10, -12} : Vector{2};
    } else if (isWide) {
        offsets.insert(offsets.end(), {-3, -4});
    }
    Vector positions{automatic_};
    for (const double offset : offsets) {
        if (const double position = std::round(automatic_) + offset; position != automatic_) {
            positions.push_back(position);
        }
    }
    return positions;
}

double Tuner::stepAt(double position) const {
    return position == automatic_ ? plan_.step : std::exp2(position);
}

/// Steps side by side take about twice the time of one.
double Tuner::runWeight() const {
    return columns_ > 1 ? 2 : 1;
}

double Tuner::usualWork() const {
    // Roughly how many runs a search takes on each seed. Only the estimate of the wait depends on them.
    constexpr double sideBySide = 2.5;
    constexpr double inCoarseStrides = 5;
    constexpr double oneByOne = 12;
    const double oneRun = runWeight() * real(setup_.seeds);
    if (!setup_.searchesStep) {
        return oneRun;
    }
    if (columns_ > 1) {
        return sideBySide * oneRun;
    }
    return (setup_.effort == TuningEffort::Full ? oneByOne : inCoarseStrides) * oneRun;
}

void Tuner::advance() {
    const double start = workSeconds();
    if (!run_) {
        startRun();
    }
    if (const auto outcomes = run_->advance()) {
        finishRun(*outcomes);
    }
    seconds_ += workSeconds() - start;
}

void Tuner::startRun() {
    SolverContext context{.seed = deriveSeed(setup_.seed, Stream::Tuning, seedIndex_), .stop = setup_.stop};
    for (std::size_t c = 0; setup_.searchesStep && c < running(); ++c) {
        context.steps.push_back(stepAt(waiting_[c]));
    }
    TrialRun::Setup trial{std::move(context),    setup_.budget, setup_.goesBy != TuningValue::Objective,
                          quickest_[seedIndex_], setup_.target, setup_.byIterations,
                          setup_.estimate};
    if (!setup_.redraw) {
        run_ = std::make_unique<TrialRun>(problem_, plan_, std::move(trial));
        return;
    }
    redrawn_ = setup_.redraw(seedIndex_);
    trial.target = redrawn_.target;
    trial.estimate = nullptr;
    run_ = std::make_unique<TrialRun>(*redrawn_.problem, redrawn_.plan, std::move(trial));
}

void Tuner::startAgainExactly() {
    setup_.estimate = nullptr;
    outcomes_.clear();
    quickest_.assign(setup_.seeds, infinity);
    seedIndex_ = 0;
    waiting_ = setup_.searchesStep ? firstRound() : Vector{0};
}

void Tuner::finishRun(const std::vector<TrialRun::Outcome>& outcomes) {
    gradients_ += run_->gradients();
    runsDone_ = workDone();
    if (std::exchange(run_, nullptr)->wasMisled()) {
        startAgainExactly();
        return;
    }
    for (std::size_t c = 0; c < outcomes.size(); ++c) {
        outcomes_[waiting_[c]].push_back(outcomes[c]);
        if (outcomes[c].converged) {
            quickest_[seedIndex_] = std::min(quickest_[seedIndex_], outcomes[c].cost);
        }
    }
    // One seed that diverges settles the matter.
    const bool allLost =
        std::ranges::all_of(outcomes, [](const auto& outcome) { return outcome.value == infinity; });
    if (++seedIndex_ < setup_.seeds && !allLost) {
        return;
    }
    seedIndex_ = 0;
    waiting_.erase(waiting_.begin(), waiting_.begin() + std::ssize(outcomes));
    if (waiting_.empty() && setup_.searchesStep) {
        planNextRound();
    }
}

Tuning::Trial Tuner::trialAt(double position) const {
    const std::vector<TrialRun::Outcome>& outcomes = outcomes_.at(position);
    Tuning::Trial trial{
        .step = stepAt(position), .value = 0, .cost = 0, .scale = stepAt(position) / plan_.step};
    for (std::size_t seed = 0; seed < outcomes.size(); ++seed) {
        // Whatever was slower than the point of giving up counts as that point.
        const double givenUp = TrialRun::patience * quickest_[seed];
        const bool inTime = outcomes[seed].converged && outcomes[seed].cost < givenUp;
        trial.value += outcomes[seed].value / real(outcomes.size());
        trial.cost += (inTime || givenUp == infinity ? outcomes[seed].cost : givenUp) / real(outcomes.size());
        trial.converges = trial.converges || inTime;
    }
    trial.converges = trial.converges && trial.value < infinity;
    return trial;
}

void Tuner::planNextRound() {
    Vector tried;
    std::vector<Tuning::Trial> trials;
    for (const auto& [position, outcomes] : outcomes_) {
        tried.push_back(position);
        trials.push_back(trialAt(position));
    }
    // If all diverge, the best is the smallest step. If all end at the start, because the budget allows no
    // iteration, there is nothing to find.
    const bool allAlike = std::ranges::all_of(trials, [&](const Tuning::Trial& trial) {
        return trial.value == trials[0].value && trial.cost == trials[0].cost && trial.value < infinity;
    });
    waiting_ = allAlike ? Vector() : search_.next(tried, Tuning::bestOf(trials));
}

Tuning Tuner::result() const {
    Tuning tuning{.goesBy = setup_.goesBy,
                  .seeds = setup_.seeds,
                  .gradients = gradients_,
                  .seconds = seconds_,
                  .forTarget = setup_.target.has_value(),
                  .byIterations = setup_.byIterations};
    for (const auto& [position, outcomes] : outcomes_) {
        tuning.trials.push_back(trialAt(position));
    }
    // The automatic step wins a tie.
    const Tuning::Trial best = tuning.trials[Tuning::bestOf(tuning.trials)];
    const std::array finalists{outcomes_.contains(automatic_) ? trialAt(automatic_) : best, best};
    tuning.best = finalists.at(Tuning::bestOf(finalists));
    return tuning;
}

} // namespace crescendo
