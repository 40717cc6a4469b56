#pragma once

#include "core/data/checksum.h"
#include "core/experiment/plan.h"

#include <set>

namespace crescendo {

/// What a tuning minimises, where that is the work to a target and not the final value.
struct TuningTarget {
    std::optional<double> value; ///< By default the gap that is good enough.
    bool isTestLoss = false;

    bool operator==(const TuningTarget&) const = default;
};

/// Work that is started and stopped as one: the repeats of a curve, after any tuning, or those of several
/// curves that differ only in their steps and so can share each row's load.
struct Job {
    std::vector<Member> candidates;
    Vector steps; ///< One for each curve if there are several; otherwise empty.
    Budget budget;
    Measures measures;
    std::uint64_t seed = 0;
    std::size_t repeats = 1;
    std::size_t tuningSeeds = 1; ///< Unless a run sets tune_repeats.
    Place place;
    std::set<std::size_t> leftOut; ///< Repeats that another shard runs.
    bool reusesStored = true;
    bool variesData = false; ///< Then each repeat but the first has data of its own.
    FileChecksums files;  ///< Of the scripts and tables that the candidates name, when the job was planned.
    FileSnapshot scripts; ///< The bytes that those checksums of scripts are of.
    std::optional<TuningTarget> tuningTarget;
    bool tunesByIterations = false;

    std::size_t curves() const { return std::max<std::size_t>(steps.size(), 1); }
    bool redraws(std::size_t repeat) const { return variesData && repeat > 0; }
    bool needsTuning() const { return candidates.size() > 1 || candidates[0].tunesStep; }

    /// Whether this job's results have all that the other asks for.
    bool answers(const Job& other) const;
};

/// Turns the curves of one experiment into jobs. It reads the scripts and tables that they name, once.
class JobPlanner {
public:
    explicit JobPlanner(const Plan& plan);

    /// The jobs whose curves, taken in order, are `curves`.
    std::vector<Job> jobsFor(const std::vector<CurveSpec>& curves) const;

    /// A tuning for the final value, without repeats. A run that is tuned so anyway answers it.
    Job jobForProbe(const CurveSpec& probe) const;

    /// A few repeats on seeds of their own, so that a size which is chosen from them races on fresh ones.
    Job jobForBatchProbe(const CurveSpec& probe) const;

private:
    void addCandidate(Job& job, const Member& member) const;

    Job shared_;
    Question question_;
    bool drawsBounds_;
    FileChecksums checksums_;
    std::map<std::string, FileSnapshot> scripts_; ///< Each with its modules.
};

/// Those of the curves, and then those of the probes.
std::vector<Job> allJobsOf(const Plan& plan);

/// Whether an edit asks for anything that the experiment before it did not compute.
bool needsNewWork(const Plan& before, const Plan& after);

} // namespace crescendo
