#pragma once

#include "core/experiment/job.h"
#include "core/results/results.h"
#include "core/run/grid_search.h"
#include "core/run/recorder.h"
#include "core/run/trial_run.h"

#include <map>

namespace crescendo {

/// The longer a trial takes, the fewer are made.
enum class TuningEffort : std::uint8_t {
    Full,    ///< Up to three seeds, and steps to a quarter of an octave.
    Reduced, ///< One seed, wider strides, and half an octave.
    Least,   ///< The same, to an octave.
};

TuningEffort tuningEffortFor(const Problem& problem, const Budget& budget);

/// Finds how well one candidate does and, if asked, its best step. It tries the automatic step and the powers
/// of two around it, widens their range until the best lies inside, and then tries quarter octaves around the
/// best. A method whose automatic step changes as it runs keeps that rule, and the step that is tried is its
/// first.
///
/// Like a solver, it works in short pieces. What it tries depends on the problem's size, never on a clock.
class Tuner {
public:
    /// The data of one tuning seed, and the method's plan for them.
    struct Redrawn {
        std::shared_ptr<const Problem> problem;
        MethodPlan plan;
        std::optional<double> target;
    };

    struct Setup {
        Budget budget;
        std::uint64_t seed = 0; ///< The experiment's; tuning derives other seeds from it than repeats do.
        std::size_t seeds = 1;
        bool searchesStep = true;
        TuningValue goesBy = TuningValue::Objective;
        TuningEffort effort = TuningEffort::Full;
        bool byIterations = false;
        std::stop_token stop;
        std::function<Redrawn(std::size_t seedIndex)> redraw; ///< Null if all seeds share the data.
        std::optional<double> target; ///< The value of F, or of the test loss, to be reached soonest.
        std::shared_ptr<const SampledObjective> estimate; ///< Of F, on the shared data; often null.
        std::optional<double> likelyStep; ///< That of a similar candidate. The search then starts there.
    };

    /// For one of a job's candidates. Throws a SettingError if it is to be tuned on rows that do not
    /// exist.
    static Setup setupFor(const Problem& problem, const Job& job, std::size_t candidate, std::stop_token stop,
                          bool hasValidationRows = false);

    Tuner(const Problem& problem, MethodPlan plan, Setup setup);

    void advance();
    bool finished() const { return waiting_.empty(); }
    /// With the trials in the order of their steps.
    Tuning result() const;
    /// In units of one run's budget: what it has done, and what such a search usually takes.
    double workDone() const { return runsDone_ + (run_ ? runWeight() * run_->shareSpent() : 0); }
    double usualWork() const;
    double seconds() const { return seconds_; }
    /// The memory that its runs take.
    double bytes() const { return bytesOfColumn() * real(columns_); }

private:
    double bytesOfColumn() const { return plan_.bytesPerColumn + Recorder::bytesFor(problem_); }
    Vector firstRound() const;
    double stepAt(double position) const;
    std::size_t running() const { return std::min(columns_, waiting_.size()); }
    double runWeight() const;
    void startRun();
    void startAgainExactly();
    void finishRun(const std::vector<TrialRun::Outcome>& outcomes);
    Tuning::Trial trialAt(double position) const;
    void planNextRound();

    const Problem& problem_;
    MethodPlan plan_;
    Setup setup_;
    GridSearch search_; ///< Its positions are binary logarithms of steps.
    double automatic_ = 0;
    std::size_t columns_ = 1;
    Vector waiting_;                                            ///< The first few are running.
    std::map<double, std::vector<TrialRun::Outcome>> outcomes_; ///< For each seed.
    Vector quickest_;                                           ///< By seed, the least cost to converge.
    std::size_t seedIndex_ = 0;
    Redrawn redrawn_; ///< What the run refers to, if it has data of its own.
    std::unique_ptr<TrialRun> run_;
    std::int64_t gradients_ = 0;
    double seconds_ = 0;
    double runsDone_ = 0;
};

} // namespace crescendo
