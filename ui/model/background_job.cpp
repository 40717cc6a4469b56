#include "ui/model/background_job.h"

#include "core/analysis/comparison_table.h"

namespace crescendo::ui {

BackgroundJob::BackgroundJob(QObject* parent) : QObject(parent) {
    timer_.setInterval(15);
    connect(&timer_, &QTimer::timeout, this, &BackgroundJob::poll);
}

void BackgroundJob::start(Work work) {
    for (Thread& earlier : threads_) {
        earlier.thread.request_stop();
    }
    Thread& slot = threads_.emplace_back();
    slot.thread = std::jthread([this, &slot, work = std::move(work)](const std::stop_token& stop) {
        try {
            slot.completion = work(stop);
        } catch (...) {
            slot.completion = [this, message = messageOf(std::current_exception())] {
                emit failed(QString::fromStdString(message));
            };
        }
        slot.finished = true;
    });
    timer_.start();
    setRunning(true);
}

void BackgroundJob::enqueue(Work work) {
    if (running_) {
        waiting_.push_back(std::move(work));
    } else {
        start(std::move(work));
    }
}

void BackgroundJob::cancel() {
    waiting_.clear();
    for (Thread& slot : threads_) {
        slot.thread.request_stop();
    }
    setRunning(false);
}

void BackgroundJob::poll() {
    std::optional<std::function<void()>> completion;
    std::erase_if(threads_, [&](const Thread& slot) {
        const bool finished = slot.finished;
        if (finished && !slot.thread.get_stop_token().stop_requested()) {
            completion = slot.completion;
        }
        return finished;
    });
    if (threads_.empty()) {
        timer_.stop();
    }
    if (completion) {
        if (waiting_.empty()) {
            setRunning(false);
        } else {
            start(std::move(waiting_.front()));
            waiting_.pop_front();
        }
        if (*completion) {
            (*completion)();
        }
    }
}

void BackgroundJob::setRunning(bool running) {
    if (std::exchange(running_, running) != running) {
        emit runningChanged(running);
    }
}

} // namespace crescendo::ui
