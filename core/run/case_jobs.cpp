#include "core/run/case_jobs.h"

#include "core/run/metered_solver.h"

namespace crescendo {
namespace {

constexpr std::size_t recentJobsKept = 64;

/// A result that has only begun does not replace a complete one from before it.
std::shared_ptr<const CurveResult> fullestResultOf(const Curve& curve) {
    const bool isSound = curve.result && !curve.result->failure;
    if (isSound && (curve.result->complete() || !curve.stale)) {
        return curve.result;
    }
    return curve.stale;
}

} // namespace

CaseJobs::CaseJobs(LoadedCase loaded, Scheduler& scheduler, const RunOptions& options)
    : loaded_(std::move(loaded)),
      context_(std::make_shared<CaseContext>(loaded_, scheduler, options)),
      results_{.data = DataSummary::of(*loaded_.dataset, loaded_.files),
               .definition = loaded_.problem->definition(),
               .pictures = loaded_.problem->referencePictures(),
               .dataset = loaded_.dataset,
               .problem = loaded_.problem} {
    results_.data.advice = loaded_.advice;
}

CaseJobs::~CaseJobs() {
    context_->stopSeeking();
}

std::shared_ptr<RunningJob> CaseJobs::findJob(const Job& job, bool mustBeSound) const {
    for (const JobList* list : {&jobs_, &recent_}) {
        for (const auto& known : *list) {
            // A failure names the run by its place, so it holds only there.
            const bool broken = known->hasEnded() && !known->complete();
            if (known->job().answers(job) && !(broken && (mustBeSound || known->job().place != job.place))) {
                return known;
            }
        }
    }
    return nullptr;
}

std::shared_ptr<RunningJob> CaseJobs::obtain(const Job& job, const Order& order, JobList& shown) const {
    std::shared_ptr<RunningJob> running = findJob(job, order.run);
    if (std::optional<Job> part = order.shard.partOf(job, order.caseIndex); part && !running && order.run) {
        part->reusesStored = order.reusesStored;
        // In every shard, because these wait for it.
        if (part->tuningTarget && !part->tuningTarget->isTestLoss) {
            context_->seekOptimum(Optimum::Detail::Accuracy);
        } else if (part->measures.has(Quantity::Distance)) {
            context_->seekOptimum(Optimum::Detail::Value);
        }
        running = std::make_shared<RunningJob>(context_, *part);
    }
    if (running) {
        shown.push_back(running);
    }
    return running;
}

std::vector<Curve> CaseJobs::probe(const std::function<Job(const CurveSpec&)>& jobFor,
                                   const std::vector<CurveSpec>& specs, const Order& order,
                                   JobList& shown) const {
    std::vector<Curve> probes;
    for (const CurveSpec& spec : specs) {
        const Job job = jobFor(spec);
        const auto same =
            std::ranges::find_if(shown, [&](const auto& other) { return other->job().answers(job); });
        const std::shared_ptr<RunningJob> running = same != shown.end() ? *same : obtain(job, order, shown);
        probes.push_back({spec, running ? running->result(0) : nullptr});
    }
    return probes;
}

std::shared_ptr<const CurveResult> CaseJobs::staleFor(const Curve& curve, std::size_t runs) const {
    // Positions mean the same as before only if no run was added or removed.
    const bool keepsPositions = !results_.curves.empty() && results_.curves.back().spec.run + 1 == runs;
    const auto old = std::ranges::find_if(results_.curves, [&](const Curve& other) {
        return other.spec.run == curve.spec.run && other.spec.member == curve.spec.member;
    });
    if (!keepsPositions || old == results_.curves.end() || fullestResultOf(*old) == curve.result) {
        return nullptr;
    }
    return fullestResultOf(*old);
}

void CaseJobs::show(const Plan& plan, const Order& order) {
    if (order.run && plan.measures.needsOptimum() && order.shard.findsOptimum(order.caseIndex)) {
        context_->seekOptimum(plan.optimumDetail);
    }
    results_.wantsOptimum = plan.measures.needsOptimum();
    JobList shown;
    std::vector<Curve> curves;
    const JobPlanner planner(plan);
    for (const Job& job : planner.jobsFor(plan.curves)) {
        const std::shared_ptr<RunningJob> running = obtain(job, order, shown);
        for (std::size_t c = 0; c < job.curves(); ++c) {
            Curve curve{plan.curves[curves.size()], running ? running->result(c) : nullptr};
            if (!running || !running->complete()) {
                curve.stale = staleFor(curve, plan.runs.size());
            }
            curves.push_back(std::move(curve));
        }
    }
    results_.curves = std::move(curves);
    const auto tuningOnly = std::bind_front(&JobPlanner::jobForProbe, &planner);
    results_.stepProbes = probe(tuningOnly, plan.stepProbes, order, shown);
    results_.growthProbes = probe(tuningOnly, plan.growthProbes, order, shown);
    results_.batchProbes =
        probe(std::bind_front(&JobPlanner::jobForBatchProbe, &planner), plan.batchProbes, order, shown);
    keepOnly(shown);
}

void CaseJobs::keepOnly(const JobList& shown) {
    const auto isShown = [&](const auto& job) { return std::ranges::count(shown, job) > 0; };
    std::erase_if(recent_, isShown);
    for (const auto& job : jobs_) {
        if (!isShown(job) && job->complete()) {
            recent_.insert(recent_.begin(), job);
        }
    }
    recent_.resize(std::min(recent_.size(), recentJobsKept));
    jobs_ = shown;
}

void CaseJobs::clear() {
    jobs_.clear();
    recent_.clear();
    for (std::vector<Curve>* curves : results_.curveLists()) {
        curves->clear();
    }
}

void CaseJobs::markStale() {
    for (Curve& curve : results_.curves) {
        if (curve.result) {
            curve.stale = std::exchange(curve.result, nullptr);
        }
    }
    keepOnly({});
}

bool CaseJobs::collect() {
    bool hasChanged = false;
    for (const auto& job : jobs_) {
        hasChanged = job->collect() || hasChanged;
    }
    for (Curve& curve : results_.curves) {
        if (curve.result && curve.result->complete()) {
            curve.stale = nullptr;
        }
    }
    const std::shared_ptr<const Optimum> optimum = context_->optimum();
    return std::exchange(results_.optimum, optimum) != optimum || hasChanged;
}

Workload CaseJobs::workload() const {
    Workload work;
    for (const auto& job : jobs_) {
        work += job->workload();
    }
    const double weight = passCostOf(*loaded_.problem);
    return {weight * work.done, weight * work.expected, work.isTuning};
}

double CaseJobs::optimumShare() const {
    return results_.wantsOptimum && !results_.optimum ? context_->optimumShare() : 1;
}

bool CaseJobs::busy() const {
    return context_->hasUpdateAfter(results_.optimum) || !std::ranges::all_of(jobs_, &RunningJob::hasEnded);
}

void CaseJobs::stop() {
    context_->stopSeeking();
    for (const auto& job : jobs_) {
        job->stop();
    }
}

} // namespace crescendo
