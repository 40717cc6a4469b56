#include "core/experiment/job.h"

#include "core/experiment/cases.h"
#include "core/experiment/probes.h"
#include "core/methods/catalogue.h"
#include "core/scripts/local_modules.h"

namespace crescendo {
namespace {

constexpr std::size_t fewestSideBySide = 4;
constexpr std::size_t mostSideBySide = 16;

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
           curves[count].candidates.size() == 1 && curves[count].candidates[0].settings["step"].isNumber() &&
           withoutStep(curves[count]) == shared) {
        ++count;
    }
    return count;
}

/// A target in the test loss follows from the runs themselves, so no tuning can know it.
std::optional<TuningTarget> tuningTargetOf(const Experiment& experiment) {
    const Options compare = experiment.compareOptions();
    if (experiment.goal() != Goal::GoodEnough || compare.is("quantity", "test_loss")) {
        return std::nullopt;
    }
    return compare.given("target") ? TuningTarget{compare.number("target")} : TuningTarget();
}

} // namespace

bool Job::answers(const Job& other) const {
    return candidates == other.candidates && files == other.files && variesData == other.variesData &&
           rungs == other.rungs && steps == other.steps && budget == other.budget && seed == other.seed &&
           tuningSeeds == other.tuningSeeds && tuningTarget == other.tuningTarget &&
           (repeats == other.repeats || other.repeats == 0) && measures.covers(other.measures);
}

JobPlanner::JobPlanner(const Experiment& experiment)
    : tuningTarget_(tuningTargetOf(experiment)), drawsBounds_(experiment.figureOptions().flag("bounds")) {
    const Options general = experiment.generalOptions();
    shared_ = {.budget = experiment.runBudget(),
               .measures = experiment.measures(),
               .seed = general.size("seed"),
               .repeats = general.size("repeats"),
               .tuningSeeds = std::min<std::size_t>(general.size("repeats"), 3),
               .variesData = general.is("vary", "data")};
    for (const std::string& path : filesNamed(experiment, "path")) {
        checksums_[path] = checksumIfReadable(path);
    }
    std::map<std::string, std::string> scripts;
    for (const std::string& path : filesNamed(experiment, "script")) {
        const ScriptSnapshot snapshot = snapshotOfScript(path);
        checksums_[path] = snapshot.checksum;
        scripts.insert(snapshot.files->begin(), snapshot.files->end());
    }
    shared_.scripts = std::make_shared<const std::map<std::string, std::string>>(std::move(scripts));
}

void JobPlanner::addCandidate(Job& job, const Member& member) const {
    job.candidates.push_back(member.settings);
    job.rungs.push_back(member.rung);
    for (const char* key : runPathKeys) {
        if (const Value& path = member.settings[key]; path.isText()) {
            job.files[path.text()] = checksums_.at(path.text());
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
        if (job.needsTuning() && job.candidates[0]["tune_for"] != Value("test-loss")) {
            job.tuningTarget = tuningTarget_;
        }
        const std::size_t length = stepSweepLength(std::span(curves).subspan(first));
        for (std::size_t c = 0; length >= fewestSideBySide && c < length; ++c) {
            job.steps.push_back(curves[first + c].candidates[0].settings["step"].number());
        }
        if (drawsBounds_ && methodOf(job.candidates[0], job.place).boundsNeedVariance) {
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

std::vector<Job> allJobsOf(const Experiment& experiment) {
    const std::vector<CurveSpec> curves = expandRuns(experiment);
    const JobPlanner planner(experiment);
    std::vector<Job> jobs = planner.jobsFor(curves);
    for (const auto probes : {stepProbes, growthProbes}) {
        for (const CurveSpec& probe : probes(experiment, curves)) {
            jobs.push_back(planner.jobForProbe(probe));
        }
    }
    return jobs;
}

Optimum::Detail optimumDetailFor(const Experiment& experiment) {
    const Options figure = experiment.figureOptions();
    if (figure.flag("bounds") || figure.flag("accuracy")) {
        return Optimum::Detail::Theory;
    }
    return experiment.goal() == Goal::GoodEnough ? Optimum::Detail::Accuracy : Optimum::Detail::Value;
}

bool needsNewWork(const Experiment& before, const Experiment& after) {
    const auto needs = [](const Experiment& experiment) {
        return std::pair(experiment.measures().needsOptimum(), optimumDetailFor(experiment));
    };
    const std::vector<Job> known = allJobsOf(before);
    const auto isKnown = [&](const Job& job) {
        return std::ranges::any_of(known, [&](const Job& other) { return other.answers(job); });
    };
    return casesOf(before) != casesOf(after) || needs(after) > needs(before) ||
           !std::ranges::all_of(allJobsOf(after), isKnown);
}

} // namespace crescendo
