#include "core/experiment/job.h"

#include "core/methods/catalogue.h"
#include "core/scripts/local_modules.h"
#include "core/support/random.h"

namespace crescendo {
namespace {

constexpr std::size_t fewestSideBySide = 4;
constexpr std::size_t mostSideBySide = 16;
constexpr std::size_t mostTuningSeeds = 3;
constexpr std::size_t mostRepeatsOfBatchProbe = 5;

Settings withoutStep(const CurveSpec& curve) {
    Settings settings = curve.candidates[0].settings;
    settings.remove("step");
    return settings;
}

/// How many curves from `first` on belong to one sweep and differ only in a numeric step.
std::size_t stepSweepLength(std::span<const CurveSpec> curves) {
    const Settings shared = withoutStep(curves[0]);
    std::size_t count = 0;
    while (count < std::min(curves.size(), mostSideBySide) && curves[count].run == curves[0].run &&
           curves[count].candidates.size() == 1 && curves[count].candidates[0].step &&
           withoutStep(curves[count]) == shared) {
        ++count;
    }
    return count;
}

/// Unless it is given, a target in the test loss follows from the runs themselves, so no tuning can know it.
/// And no tuning looks at the test rows unasked.
std::optional<TuningTarget> tuningTargetOf(const Question& question, const Member& member) {
    const bool isTestLoss = question.quantity == Quantity::TestLoss;
    if (question.goal != Goal::GoodEnough ||
        member.tunesFor != (isTestLoss ? TuningValue::TestLoss : TuningValue::Objective) ||
        (isTestLoss && !question.target)) {
        return std::nullopt;
    }
    return TuningTarget{question.target, isTestLoss};
}

FileSnapshot together(const FileSnapshot& some, const FileSnapshot& others) {
    if (!some || some == others) {
        return others;
    }
    auto both = std::make_shared<std::map<std::string, std::string>>(*some);
    both->insert(others->begin(), others->end());
    return both;
}

} // namespace

bool Job::answers(const Job& other) const {
    return std::ranges::equal(candidates, other.candidates, &Member::doesTheSameAs) && files == other.files &&
           variesData == other.variesData && steps == other.steps && budget == other.budget &&
           seed == other.seed && tuningSeeds == other.tuningSeeds && tuningTarget == other.tuningTarget &&
           tunesByIterations == other.tunesByIterations && (repeats == other.repeats || other.repeats == 0) &&
           measures.covers(other.measures);
}

JobPlanner::JobPlanner(const Plan& plan)
    : shared_{.budget = plan.budget,
              .measures = plan.measures,
              .seed = plan.rowsSeed,
              .repeats = plan.repeats,
              .tuningSeeds = std::min(plan.repeats, mostTuningSeeds),
              .variesData = plan.variesData},
      question_(plan.question),
      drawsBounds_(plan.figure.flag("bounds")) {
    for (const std::string& path : filesNamed(plan.experiment, "path")) {
        checksums_[path] = checksumIfReadable(path);
    }
    for (const std::string& path : filesNamed(plan.experiment, "script")) {
        const ScriptSnapshot snapshot = snapshotOfScript(path);
        checksums_[path] = snapshot.checksum;
        scripts_[path] = snapshot.files;
    }
}

void JobPlanner::addCandidate(Job& job, const Member& member) const {
    job.candidates.push_back(member);
    for (const char* key : runPathKeys) {
        const std::string path = member.settings[key].toPlainText();
        if (checksums_.contains(path)) {
            job.files[path] = checksums_.at(path);
        }
        if (scripts_.contains(path)) {
            job.scripts = together(job.scripts, scripts_.at(path));
        }
    }
}

std::vector<Job> JobPlanner::jobsFor(const std::vector<CurveSpec>& curves) const {
    std::vector<Job> jobs;
    for (std::size_t first = 0; first < curves.size(); first += jobs.back().curves()) {
        Job& job = jobs.emplace_back(shared_);
        job.place = {"run", static_cast<int>(curves[first].run)};
        for (const Member& member : curves[first].candidates) {
            addCandidate(job, member);
        }
        if (job.needsTuning()) {
            job.tuningTarget = tuningTargetOf(question_, job.candidates[0]);
            job.tunesByIterations = question_.cost == Quantity::Iteration;
        }
        const std::size_t length = stepSweepLength(std::span(curves).subspan(first));
        for (std::size_t c = 0; length >= fewestSideBySide && c < length; ++c) {
            job.steps.push_back(curves[first + c].candidates[0].step.value());
        }
        if (drawsBounds_ && methodOf(job.candidates[0].settings, job.place).boundsNeedVariance) {
            job.measures.add(Quantity::Variance);
        }
    }
    return jobs;
}

Job JobPlanner::jobForProbe(const CurveSpec& probe) const {
    Job job = jobsFor({probe})[0];
    job.repeats = 0;
    job.measures = {};
    job.tuningTarget.reset();
    return job;
}

Job JobPlanner::jobForBatchProbe(const CurveSpec& probe) const {
    Job job = jobsFor({probe})[0];
    job.repeats = std::min(job.repeats, mostRepeatsOfBatchProbe);
    job.seed = deriveSeed(job.seed, Stream::Probe);
    Question own = question_;
    own.target = probe.target ? probe.target : own.target;
    job.tuningTarget = tuningTargetOf(own, job.candidates[0]);
    job.tunesByIterations = false; // At one batch size, the two costs are proportional.
    job.measures = {};
    job.measures.add(own.quantity.value_or(Quantity::Gap));
    if (!own.target) {
        job.measures.add(Quantity::TestLoss); // The target is one where no gap is good enough.
    }
    return job;
}

std::vector<Job> allJobsOf(const Plan& plan) {
    const JobPlanner planner(plan);
    std::vector<Job> jobs = planner.jobsFor(plan.curves);
    for (const std::vector<CurveSpec>* probes : {&plan.stepProbes, &plan.growthProbes}) {
        for (const CurveSpec& probe : *probes) {
            jobs.push_back(planner.jobForProbe(probe));
        }
    }
    for (const CurveSpec& probe : plan.batchProbes) {
        jobs.push_back(planner.jobForBatchProbe(probe));
    }
    return jobs;
}

bool needsNewWork(const Plan& before, const Plan& after) {
    const auto needs = [](const Plan& plan) {
        return std::pair(plan.measures.needsOptimum(), plan.optimumDetail);
    };
    const std::vector<Job> known = allJobsOf(before);
    const auto isKnown = [&](const Job& job) {
        return std::ranges::any_of(known, [&](const Job& other) { return other.answers(job); });
    };
    return before.cases != after.cases || needs(after) > needs(before) ||
           !std::ranges::all_of(allJobsOf(after), isKnown);
}

} // namespace crescendo
