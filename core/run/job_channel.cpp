#include "core/run/job_channel.h"

#include "core/methods/catalogue.h"

namespace crescendo {

MethodPlan JobChannel::plan(const Problem& problem, std::size_t candidate) const {
    return planRun(problem, job_.candidates.at(candidate).settings, job_.place, stopToken(), job_.scripts);
}

void JobChannel::post(Update update) {
    const std::scoped_lock lock(mutex_);
    updates_.push_back(std::move(update));
}

std::vector<JobChannel::Update> JobChannel::takeUpdates() {
    const std::scoped_lock lock(mutex_);
    return std::exchange(updates_, {});
}

void JobChannel::fail(Failure failure) {
    post(std::move(failure));
    close();
}

void JobChannel::close() {
    stop_.request_stop();
    context_->scheduler().wake();
}

} // namespace crescendo
