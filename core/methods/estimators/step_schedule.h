#pragma once

#include "core/methods/interface/solver.h"
#include "core/settings/options.h"

namespace crescendo {

/// How the step of a first-order method changes over a run: a warm-up, and then a decay.
class StepSchedule {
public:
    /// What a decay goes by.
    struct Position {
        double k = 1;     ///< The iteration, from 1.
        double share = 0; ///< u: how much of the budget after the warm-up was spent before that iteration.
        double rate = 0;  ///< μ/C.
    };

    /// `decay`, `decay_scale` and `warmup`.
    static Parameters parameters();

    /// Throws a SettingError if it follows the budget, and that counts neither passes nor iterations.
    StepSchedule(const Options& options, double step, double convexity, const SolverContext& context);

    /// Of the iteration that begins at `before` and takes that much work.
    double stepAt(const Progress& before, std::size_t work) const {
        return isConstant_ ? step_ : step_ * factorAt(before, work);
    }

private:
    double factorAt(const Progress& before, std::size_t work) const;
    double shareOf(std::int64_t gradients, std::int64_t iterations) const;

    double step_;
    double warmup_;
    double (*decay_)(const Position& at) = nullptr;
    double decayRate_ = 0;
    Limit budget_;
    bool countsComputed_;
    bool isConstant_;
};

} // namespace crescendo
