#include "core/run/case_context.h"

#include "core/problems/optimum/hessian_costs.h"
#include "core/problems/optimum/newton_system.h"
#include "core/run/runner.h"

namespace crescendo {
namespace {

double preconditionerBytesOf(const Problem& problem) {
    if (!problem.hasCurvature()) {
        return 0;
    }
    return HessianCosts(problem, problem.rows()).preconditionerBytes(NewtonSystem::Setup().productsExpected);
}

} // namespace

CaseContext::CaseContext(const LoadedCase& loaded, Scheduler& scheduler, RunOptions options)
    : problem_(loaded.problem),
      scheduler_(scheduler),
      options_(std::move(options)),
      stored_(options_.store, *loaded.dataset, loaded.problemKey),
      redraws_(loaded) {}

void CaseContext::seekOptimum(Optimum::Detail detail) {
    const std::scoped_lock lock(mutex_);
    wantedDetail_ = std::max(wantedDetail_, detail);
    if (seeking_ || (optimum_ && optimum_->detail >= wantedDetail_)) {
        return;
    }
    seeking_ = true;
    failure_ = nullptr;
    search_ = {};
    scheduler_.submit(makeTask(
        search_.get_token(), [self = shared_from_this(), stop = search_.get_token()] { self->seek(stop); },
        [self = shared_from_this()](const std::exception_ptr& error) {
            const std::scoped_lock failing(self->mutex_);
            self->failure_ = error;
            self->seeking_ = false;
        },
        Task::Priority::Background));
}

void CaseContext::seek(const std::stop_token& stop) {
    const MemoryClaim preconditioner(MemoryClaim::Use::Work, preconditionerBytesOf(*problem_));
    const std::shared_ptr<const Optimum> known = optimum();
    std::optional<Optimum> found = known ? *known : stored_.optimum();
    if (!found) {
        found = findOptimum(*problem_, {stop, [this](double share) { optimumShare_ = share; }});
        stored_.keep(*found);
    }
    while (publish(*found, stop)) {
        addDetail(*found, *problem_, stop);
        stored_.keep(*found);
    }
}

bool CaseContext::publish(const Optimum& found, const std::stop_token& stop) {
    const auto known = std::make_shared<const Optimum>(found);
    std::unique_lock lock(mutex_);
    throwIfStopped(stop);
    optimum_ = known;
    const bool wantsMore = seeking_ = found.detail < wantedDetail_;
    std::vector<Continuation> due;
    for (Waiting& one : std::exchange(waiting_, {})) {
        if (one.detail <= found.detail) {
            due.push_back(std::move(one.next));
        } else {
            waiting_.push_back(std::move(one));
        }
    }
    lock.unlock();
    for (const Continuation& next : due) {
        next(known);
    }
    return wantsMore;
}

void CaseContext::stopSeeking() {
    std::vector<Waiting> dropped;
    const std::scoped_lock lock(mutex_);
    search_.request_stop();
    seeking_ = false;
    dropped.swap(waiting_);
}

bool CaseContext::hasUpdateAfter(const std::shared_ptr<const Optimum>& known) const {
    const std::scoped_lock lock(mutex_);
    return seeking_ || failure_ || optimum_ != known;
}

std::shared_ptr<const Optimum> CaseContext::optimum() {
    const std::scoped_lock lock(mutex_);
    if (failure_) {
        std::rethrow_exception(std::exchange(failure_, nullptr));
    }
    return optimum_;
}

void CaseContext::whenOptimumIsKnown(Optimum::Detail detail, Continuation next) {
    std::unique_lock lock(mutex_);
    const std::shared_ptr<const Optimum> known = optimum_;
    if (!known || known->detail < detail) {
        // After stopSeeking() nothing would call it, and it would keep this alive through its job.
        if (seeking_) {
            waiting_.push_back({detail, std::move(next)});
        }
        return;
    }
    lock.unlock();
    next(known);
}

double CaseContext::ceiling(const std::stop_token& stop) {
    const std::scoped_lock lock(ceilingMutex_);
    if (std::isnan(ceiling_)) {
        ceiling_ = divergenceCeiling(*problem_, stop);
    }
    return ceiling_;
}

} // namespace crescendo
