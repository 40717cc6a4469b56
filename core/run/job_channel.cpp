#include "core/run/job_channel.h"

namespace crescendo {

void JobChannel::post(News news) {
    const std::scoped_lock lock(mutex_);
    news_.push_back(std::move(news));
}

std::vector<JobChannel::News> JobChannel::takeNews() {
    const std::scoped_lock lock(mutex_);
    return std::exchange(news_, {});
}

void JobChannel::fail(Failure failure) {
    post(std::move(failure));
    close();
}

void JobChannel::park(std::shared_ptr<RunTask> task) {
    const std::scoped_lock lock(mutex_);
    if (!stop_.stop_requested()) {
        parked_.push_back(std::move(task));
    }
}

std::vector<std::shared_ptr<RunTask>> JobChannel::takeParked() {
    const std::scoped_lock lock(mutex_);
    return std::exchange(parked_, {});
}

void JobChannel::close() {
    stop_.request_stop();
    // A worker frees them, which can take a while.
    if (auto parked = takeParked(); !parked.empty()) {
        context_->scheduler().submit(makeTask(stopToken(), [parked = std::move(parked)] {}, {}));
    }
    context_->scheduler().wake();
}

} // namespace crescendo
