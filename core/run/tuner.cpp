#include "core/run/tuner.h"

#include "core/kernels/model.h"
#include "core/methods/catalogue.h"
#include "core/run/recorder.h"
#include "core/support/parallel.h"
#include "core/support/random.h"

namespace crescendo {
namespace {

constexpr int widestSearch = 60; // Octaves from the automatic step.

} // namespace

Tuner::Setup Tuner::setupFor(const Problem& problem, const Job& job, std::size_t candidate,
                             std::stop_token stop) {
    const Options options = runOptions(job.candidates[candidate], job.place);
    if (options.is("tune_for", "test-loss") && problem.definition().testRows == 0) {
        options.refuse("tune_for", "there are no test rows; set test_path or test_fraction in [data]");
    }
    return {.budget = job.budget,
            .seed = job.seed,
            .seeds = options.given("tune_repeats") ? options.size("tune_repeats") : job.tuningSeeds,
            .searchesStep = job.candidates[candidate]["step"] == Value("tune"),
            .onTestRows = options.is("tune_for", "test-loss"),
            .stop = std::move(stop)};
}

Tuner::Tuner(const Problem& problem, MethodPlan plan, Setup setup)
    : problem_(problem), plan_(std::move(plan)), setup_(std::move(setup)) {
    if (setup_.searchesStep) {
        centre_ = static_cast<int>(std::lround(std::log2(plan_.step)));
        enqueue(centre_ - (width() > 1 ? 5 : 2), centre_ + 2);
    } else {
        enqueue(0, 0);
    }
}

std::size_t Tuner::width() const {
    // Under a budget of time, each candidate needs the clock to itself.
    return setup_.searchesStep && plan_.sharesRows && setup_.budget.seconds == 0 ? kernels::padding : 1;
}

void Tuner::enqueue(int first, int last) {
    for (int exponent = first; exponent <= last; ++exponent) {
        waiting_.push_back(exponent);
    }
}

void Tuner::advance() {
    throwIfStopped(setup_.stop);
    const double start = workSeconds();
    if (!solver_) {
        startTrial();
    }
    solver_->advance(setup_.budget.limitAt(1, problem_.rows()));
    const double elapsed = workSeconds() - start;
    trialSeconds_ += elapsed;
    seconds_ += elapsed;
    if (solver_->stopReason() ||
        setup_.budget.reached(1, problem_.rows(), solver_->progress(), trialSeconds_)) {
        finishTrial();
    }
}

void Tuner::startTrial() {
    SolverContext context{.seed = deriveSeed(setup_.seed, Stream::Tuning, seedIndex_), .stop = setup_.stop};
    for (std::size_t c = 0; setup_.searchesStep && c < width(); ++c) {
        context.steps.push_back(std::ldexp(1.0, waiting_[c]));
    }
    solver_ = plan_.start(context);
    trialSeconds_ = 0;
}

void Tuner::finishTrial() {
    std::vector<Vector> iterates;
    iterates.reserve(width());
    for (std::size_t c = 0; c < width(); ++c) {
        iterates.push_back(solver_->weights(c));
    }
    gradients_ += solver_->progress().gradients * static_cast<std::int64_t>(width());
    solver_.reset();
    const auto measured =
        problem_.measure(iterates, {.objective = !setup_.onTestRows, .test = setup_.onTestRows}, setup_.stop);
    for (std::size_t c = 0; c < width(); ++c) {
        const double value = setup_.onTestRows ? measured[c].testLoss : measured[c].objective;
        values_[waiting_[c]] +=
            hasBlownUp(iterates[c]) || std::isnan(value) ? infinity : value / real(setup_.seeds);
    }
    if (++seedIndex_ < setup_.seeds) {
        return;
    }
    seedIndex_ = 0;
    waiting_.erase(waiting_.begin(), waiting_.begin() + static_cast<std::ptrdiff_t>(width()));
    if (!waiting_.empty() || !setup_.searchesStep) {
        return;
    }
    const int best = bestExponent();
    const int more = static_cast<int>(width());
    if (best == values_.begin()->first && best > centre_ - widestSearch) {
        enqueue(best - more, best - 1);
    } else if (best == values_.rbegin()->first && best < centre_ + widestSearch) {
        enqueue(best + 1, best + more);
    }
}

/// The middle one of those that tie to round-off; the smallest if all diverge.
int Tuner::bestExponent() const {
    double least = infinity;
    for (const auto& [exponent, value] : values_) {
        least = std::min(least, value);
    }
    std::vector<int> tied;
    for (const auto& [exponent, value] : values_) {
        if (value <= least + 8 * epsilon * std::abs(least)) {
            tied.push_back(exponent);
        }
    }
    return tied[std::isfinite(least) ? tied.size() / 2 : 0];
}

Tuning Tuner::result() const {
    Tuning tuning{
        .onTestRows = setup_.onTestRows, .seeds = setup_.seeds, .gradients = gradients_, .seconds = seconds_};
    for (const auto& [exponent, value] : values_) {
        tuning.trials.push_back(
            {.step = setup_.searchesStep ? std::ldexp(1.0, exponent) : plan_.step, .value = value});
        if (exponent == bestExponent()) {
            tuning.best = tuning.trials.back();
        }
    }
    return tuning;
}

Tuning mergeTunings(const std::vector<Tuning>& candidates) {
    Tuning merged{
        .best = candidates[0].best, .onTestRows = candidates[0].onTestRows, .seeds = candidates[0].seeds};
    for (std::size_t c = 0; c < candidates.size(); ++c) {
        for (const Tuning::Trial& trial : candidates[c].trials) {
            merged.trials.push_back({c, trial.step, trial.value});
        }
        if (candidates[c].best.value < merged.best.value) {
            merged.best = {c, candidates[c].best.step, candidates[c].best.value};
        }
        merged.gradients += candidates[c].gradients;
        merged.seconds += candidates[c].seconds;
        merged.reused = merged.reused || candidates[c].reused;
    }
    return merged;
}

} // namespace crescendo
