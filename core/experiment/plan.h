#pragma once

#include "core/experiment/cases.h"
#include "core/experiment/figure_settings.h"
#include "core/experiment/probes.h"
#include "core/experiment/sweeps.h"
#include "core/problems/optimum/optimum.h"

namespace crescendo {

/// The question that a comparison answers.
enum class Goal : std::uint8_t {
    Minimum,    ///< Which run ends lowest?
    GoodEnough, ///< Which run needs the fewest passes until optimising further would not improve the model?
};

/// The table [compare].
struct Question {
    Goal goal = Goal::Minimum;
    std::optional<Quantity> quantity; ///< Nothing for the automatic choice, as for the target.
    std::optional<double> target;
    std::string baseline;             ///< Empty for the best run.
    Quantity cost = Quantity::Passes; ///< Or Iteration: what is to be least on the way to the goal.
};

/// Throws a SettingError if the table is wrong.
Question questionOf(const Settings& compare);

/// What the table [budget] asks to have measured.
Measures measuresOf(const Settings& budget);

/// How the curves of a [[run]] are shown, which has no effect on their numbers.
struct RunLook {
    std::string name;  ///< Its label, or else that of its method.
    std::string color; ///< Empty for an automatic one, as for the line.
    std::string line;
    double lineWidth = 1;
    bool hidden = false;
    std::optional<std::size_t> showsBest; ///< How many members of its sweep.
};

/// An experiment that has been checked, with its defaults filled in and its sweeps expanded. Running, judging
/// and drawing all read this; below it, only a part reads its own options.
struct Plan {
    Experiment experiment; ///< What it was made from, for saving and editing.

    std::uint64_t seed = 0;
    std::uint64_t rowsSeed = 0; ///< For the runs, while `seed` is for the data.
    std::size_t repeats = 1;
    bool variesData = false; ///< Then each repeat but the first has data of its own.
    std::vector<CaseSpec> cases;

    /// With the spacing that suits the goal, and a checkpoint at each pass that a claim is about.
    Budget budget;
    Question question;
    std::vector<RunLook> runs;
    std::vector<CurveSpec> curves;
    /// Tunings without repeats, for plots: of the step for each run, and of the growth and the step for one.
    std::vector<CurveSpec> stepProbes;
    std::vector<CurveSpec> growthProbes;
    /// Tuned runs with repeats, which only the plots of batch sizes show.
    std::vector<CurveSpec> batchProbes;
    std::vector<BatchSweep> batchSweeps;

    std::vector<PlotSpec> plots;
    Options figure{{}, figureParameters(), {"figure"}};
    std::vector<Options> claims;

    /// What `measure`, the comparison, the plots and the claims ask for.
    Measures measures;
    /// How much has to be known of the optimum, if the measures need it.
    Optimum::Detail optimumDetail = Optimum::Detail::Value;

    bool hasPlotThatNeeds(PlotKind::Extra extra) const;
};

/// An experiment is valid if this succeeds. It throws a SettingError at the first fault that shows without
/// the data.
Plan planOf(Experiment experiment);

/// Whether a plot may show any name, which a script reports or a log has.
bool hasNamedValues(const Experiment& experiment);

} // namespace crescendo
