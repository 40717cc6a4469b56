#pragma once

#include "core/experiment/budget.h"
#include "core/experiment/job.h"
#include "core/results/results.h"

#include <map>

namespace crescendo {

/// Finds the final value of one candidate and, if asked, its best step: it tries powers of two, and widens
/// their range until the best lies inside it. Like a solver, it works in short pieces.
class Tuner {
public:
    struct Setup {
        Budget budget;
        std::uint64_t seed = 0; ///< The experiment's; tuning derives other seeds from it than repeats do.
        std::size_t seeds = 1;
        bool searchesStep = true;
        bool onTestRows = false;
        std::stop_token stop;
    };

    /// For one of a job's candidates. Throws a SettingError if it is to be tuned on test rows that do not
    /// exist.
    static Setup setupFor(const Problem& problem, const Job& job, std::size_t candidate,
                          std::stop_token stop);

    Tuner(const Problem& problem, MethodPlan plan, Setup setup);

    void advance();
    bool finished() const { return waiting_.empty(); }

    /// With the trials in the order of their steps.
    Tuning result() const;

    /// How many steps run side by side.
    std::size_t width() const;

private:
    void enqueue(int first, int last);
    void startTrial();
    void finishTrial();
    int bestExponent() const;

    const Problem& problem_;
    MethodPlan plan_;
    Setup setup_;
    int centre_ = 0;
    std::vector<int> waiting_; ///< Exponents; the first few are running.
    std::map<int, double> values_;
    std::size_t seedIndex_ = 0;
    std::unique_ptr<Solver> solver_;
    double trialSeconds_ = 0;
    std::int64_t gradients_ = 0;
    double seconds_ = 0;
};

/// Joins the results for the members of a sweep, and picks the best of them.
Tuning mergeTunings(const std::vector<Tuning>& candidates);

} // namespace crescendo
