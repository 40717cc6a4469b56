#pragma once

#include "core/data/checksum.h"
#include "core/data/dataset.h"
#include "core/experiment/caution.h"
#include "core/experiment/plan.h"
#include "core/methods/solver.h"
#include "core/problems/optimum/optimum.h"

#include <map>

namespace crescendo {

class SampleFile;

/// The weights at a checkpoint.
struct Snapshot {
    std::size_t checkpoint = 0;
    std::shared_ptr<const Vector> weights;
};

/// The picture that the weights at a checkpoint give.
struct Frame {
    std::size_t checkpoint = 0;
    std::shared_ptr<const Picture> picture;
};

/// One repeat of one curve, as far as it has come.
struct RunResult {
    std::vector<Checkpoint> trace;
    std::vector<Snapshot> snapshots;
    std::vector<Frame> frames;
    std::vector<Vector> rowUses; ///< At each checkpoint, the uses so far of some of the rows; often empty.
    std::optional<StopReason> stop;
    Measurement last;           ///< At the final iterate, whatever the trace measures.
    Vector weights;             ///< The final ones, if they are kept.
    std::size_t sideBySide = 1; ///< How many runs shared its rows and its clock.
    bool reused = false;        ///< Whether it comes from the store, with the times of an earlier run.
    /// Set if its last iteration ended beyond the budget: what `last` has, at the iterate before that one,
    /// which is also the checkpoint before the last. What the trace measures may be NaN here.
    std::optional<Measurement> beforeOvershoot;
    std::shared_ptr<const SampleFile> samples;

    std::string name; ///< Of a logged run: its path among the logs,
    std::string seed; ///< and its seed, if that is known.

    /// The checkpoints that runs are judged by.
    std::span<const Checkpoint> withinBudget() const {
        return std::span(trace).first(trace.size() - (beforeOvershoot ? 1 : 0));
    }
    /// The last of those, with all that is known of its iterate.
    Checkpoint judged() const;
    /// Adds a later piece of the same run.
    void append(RunResult piece);

    /// For a run on redrawn data: the gaps to its own optimum, which no Reference of its case knows.
    void fillGaps(const Optimum& optimum);

    /// Unless it has ended, it ends at its last checkpoint.
    void cancel();

    /// Whether it came to an end by itself.
    bool complete() const { return stop && *stop != StopReason::Cancelled; }
};

/// How a step, or the best member of a sweep, was chosen.
struct Tuning {
    struct Trial {
        std::size_t candidate = 0;
        double step = notANumber;
        double value = infinity; ///< The mean final value over the tuning seeds.
        double cost = infinity;  ///< The mean passes or iterations until the target or the tolerance, or else
                                 ///< until the final value to round-off.
        bool converges = false;  ///< Whether it reaches that target or tolerance.
        double scale = notANumber; ///< The step over the automatic one.
    };

    /// The one that converges soonest; if none does, the lowest, and of those that tie to round-off the one
    /// that gets there soonest.
    static std::size_t bestOf(std::span<const Trial> trials);

    std::vector<Trial> trials;
    Trial best;
    TuningValue goesBy = TuningValue::Objective;
    std::size_t seeds = 1;
    std::int64_t gradients = 0; ///< The cost, which is no part of any run's.
    double seconds = 0;
    bool reused = false;       ///< Whether any of it comes from the store.
    bool forTarget = false;    ///< Whether it minimised the work to a target.
    bool byIterations = false; ///< Whether the trials' costs are iterations, and not passes.
};

/// Where the repeats of a curve stand. A state only ever gives way to a later one, and the last four are
/// final.
enum class RunState : std::uint8_t {
    Waiting, ///< For a worker, or for the optimum that its tuning aims at.
    Tuning,
    Running,
    Finished,  ///< Every repeat came to an end by itself, if only by diverging.
    Cancelled, ///< Some were stopped, or left to another shard.
    Failed,
    Refused, ///< A setting does not suit the problem, which showed before any work.
};

struct CurveResult {
    RunState state = RunState::Waiting;
    std::vector<RunResult> repeats;
    double step = notANumber; ///< Before any decay.
    double tunedShare = 0;    ///< Roughly how far its tuning has come.
    std::optional<Tuning> tuning;
    std::vector<std::string> warnings;
    std::exception_ptr failure; ///< Why it failed or was refused.

    bool hasEnded() const { return state >= RunState::Finished; }
    bool complete() const { return state == RunState::Finished; }
    bool reusesTimes() const;

    void moveOnTo(RunState next);
    /// Takes the state that its repeats are in, once any tuning is over.
    void followRepeats();
};

struct Curve {
    CurveSpec spec;
    std::shared_ptr<const CurveResult> result; ///< Null until it is started.
    std::shared_ptr<const CurveResult> stale; ///< Of the settings before an edit, until `result` is finished.
    std::shared_ptr<const CurveResult>
        leftOut; ///< Logged runs that are too short to be judged. Only the window shows them.

    /// The member that ran.
    const Member& member() const;

    bool isImported() const;
    bool isScripted() const;

    /// The label, and after it the winner of a sweep that keeps only its best, or that it is imported.
    std::string fullLabel() const;
};

/// What results say about their data, so that they can be shown without it.
struct DataSummary {
    std::string name;
    std::string format;
    std::string checksum;
    std::size_t nonzeros = 0;
    bool sparse = false;
    std::vector<LabelClass> classes; ///< Empty for a real-valued target.
    std::vector<std::string> warnings;
    std::string description; ///< Of sentences, images or shots; otherwise empty.

    FileChecksums files;
    Value label; ///< Its column's name, or its position if it has none; empty if labels are no column.
    Advice advice;

    /// What weights are named after.
    struct Names {
        std::vector<std::string> features; ///< Empty where they have only numbers.
        std::size_t firstNumber = 1;
        std::vector<std::string> classes;
    };
    std::shared_ptr<const Names> names;
    /// Null in results of version 0.1 on scaled data, which did not keep it.
    std::shared_ptr<const Scaling> scaling;

    static DataSummary of(const Dataset& data, FileChecksums files = {});

    /// The label's column within a sentence: its name in quotes, or such as "column 3".
    std::string mentionOfLabel() const;

    /// Such as "2 classes: -1 (24,720), 1 (7,841)"; only the count if there are more than `most`.
    std::string describeLabels(std::size_t most) const;
    /// Such as "label in column 3"; empty if the labels are no column.
    std::string describeLabelColumn() const;
};

/// What results say about the logs that they come from.
struct LogSummary {
    std::string metric; ///< The one that ranks.
    bool higherIsBetter = false;
    bool takesBest = false; ///< Of the values so far, and not the last.
    Quantity axis = Quantity::Iteration;
    double granularity =
        0; ///< The least difference between its values, such as one row's share of an accuracy.
    std::vector<std::string> metrics; ///< All that there are, in alphabetical order.
    std::vector<Quantity> axes;       ///< Those that all the runs have.
    std::size_t window =
        1; ///< How many values are averaged where a run is judged, since one batch's is mostly noise.
    std::string grouping; ///< How the runs were grouped, as a sentence.
};

/// Differences below this, between objectives of that size, are round-off.
double objectiveResolution(double objective);
/// A round number some hundred times the resolution. A run that is this close has converged: what follows is
/// mostly noise, and only the work to get there tells runs apart.
double convergenceMargin(double resolution);

/// A run is good enough from where it stays within the target until this many times that work, or its end.
/// First passage alone would reward a lucky dip.
inline constexpr double holdingFactor = 1.5;

/// What gaps are measured from.
struct Reference {
    double objective = notANumber;
    double testLoss = notANumber;
    bool certified = false;
    bool isSetByRun = false; ///< Some run's own gap is then 0.

    /// Any quantity at a checkpoint, the gaps included.
    double value(const Checkpoint& checkpoint, Quantity quantity) const;
};

/// The curves of an experiment on one problem.
struct CaseResults {
    std::string title; ///< Empty if the experiment has no [[case]].
    std::string group;
    DataSummary data;
    Problem::Definition definition;
    std::vector<Picture> pictures;          ///< What those of the runs are compared with.
    std::shared_ptr<const Optimum> optimum; ///< Null until it is found, and if nothing needs it.
    bool wantsOptimum = false;
    std::optional<LogSummary>
        logs; ///< Then there is no problem, and `data` has only a name, a description and warnings.
    std::vector<Curve> curves;

    /// Tunings without repeats, for the sensitivity plots: of the step for each run, and of the growth rate
    /// and the step for one.
    std::vector<Curve> stepProbes;
    std::vector<Curve> growthProbes;
    std::vector<Curve> batchProbes; ///< Those of the plan's batch sweeps.

    // Null in results that were read from a folder.
    std::shared_ptr<const Dataset> dataset;
    std::shared_ptr<const Problem> problem;

    /// The curves, and each kind of probe.
    std::array<std::vector<Curve>*, 4> curveLists() {
        return {&curves, &stepProbes, &growthProbes, &batchProbes};
    }

    /// Whether an imported curve goes below the certified optimum, as one of another model can. It then has
    /// no gap and no rank.
    bool isOfAnotherObjective(const Curve& curve) const;

    /// Whether the seconds of that curve include Python's.
    bool timesPython(const Curve& curve) const;
    bool hasWeights() const;
    /// Whether no run is under way.
    bool finished() const;
    /// Whether each run is complete or has failed, so that running it again would give no more.
    bool hasNothingLeftToRun() const;
    /// F* where that is certified; otherwise, and while it is being sought, the best value seen.
    Reference reference() const;

    /// The data, the problem and F*, on one line.
    std::string describe() const;
};

struct Results {
    Plan plan;
    std::vector<CaseResults> cases;

    /// What computed them, which for results from a folder need not be this program.
    struct Maker {
        std::string version;
        std::string instructionSet;
        std::string processor; ///< Empty if it is not known.

        static Maker here();
    };
    Maker maker = Maker::here();

    /// A copy that runs in progress do not go on changing, so that another thread can read it.
    Results detached() const;

    /// Gives the cases the titles and groups that the experiment has for them.
    void nameCases();

    bool hasWeights() const;

    /// Those under which any run has reported or logged a value of its own.
    std::vector<std::string> reportedNames() const;

    /// Of all the data files that were read.
    FileChecksums checksums() const;
};

} // namespace crescendo
