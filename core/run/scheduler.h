#pragma once

#include "core/support/memory.h"
#include "core/support/numbers.h"
#include "core/support/stopwatch.h"

#include <condition_variable>
#include <deque>
#include <functional>
#include <list>
#include <map>
#include <mutex>
#include <thread>

namespace crescendo {

/// What a task may do in one turn.
struct Turn {
    double seconds = infinity;
    Stopwatch stopwatch;

    bool isOver() const { return stopwatch.seconds() >= seconds; }
};

/// Resumable work. One worker at a time calls it.
class Task {
public:
    /// Of the tasks that may go, one from the earliest of these goes next.
    enum class Priority : std::uint8_t {
        Immediate,  ///< Needs no admission, and goes on through a pause.
        Background, ///< The same, but it takes long, so when live it leaves a worker for the others.
        Run,
        Tuning, ///< After the runs, whose curves can be shown meanwhile.
    };

    /// Tasks that wait for another process have workers of their own, so that one which hangs holds up no
    /// others. Those that train a PyTorch model each hold a costly process, so no more are admitted than can
    /// work.
    enum class Lane : std::uint8_t { Computing, Waiting, Training };

    Task(Priority priority, double bytes, std::stop_token stop)
        : priority_(priority), bytes_(bytes), stop_(std::move(stop)) {}
    virtual ~Task() = default;

    /// Works for a turn and tells whether the task is finished.
    virtual bool work(const Turn& turn) = 0;

    /// Gets what work() threw, unless that was Cancelled. The task is then dropped.
    virtual void fail(std::exception_ptr error) = 0;

    /// Among tasks of one priority, that with the lowest goes next.
    virtual double position() const { return 0; }

    /// Which draw of the data it works on; 0 for the data of its case. Tasks are admitted draw by draw, so
    /// that those which share one go while it is in memory.
    virtual std::size_t dataDraw() const { return 0; }

    Priority priority() const { return priority_; }
    double bytes() const { return bytes_; }
    const std::stop_token& stop() const { return stop_; }

private:
    Priority priority_;
    double bytes_;
    std::stop_token stop_;
};

/// A task that is done in one call.
std::shared_ptr<Task> makeTask(std::stop_token stop, std::function<void()> work,
                               std::function<void(std::exception_ptr)> fail,
                               Task::Priority priority = Task::Priority::Immediate);

/// Shares worker threads among tasks. It admits only as many tasks as fit in memory. When live, it gives
/// them short turns so that they advance together; otherwise each runs to its end.
class Scheduler {
public:
    Scheduler(std::size_t threads, bool live);
    Scheduler(const Scheduler&) = delete;
    Scheduler& operator=(const Scheduler&) = delete;

    /// Waits for the turns in progress, so stop the tasks first.
    ~Scheduler();

    void submit(std::shared_ptr<Task> task, Task::Lane lane = Task::Lane::Computing);
    void setPaused(bool paused);
    /// Has the workers drop the tasks that were stopped.
    void wake();

    /// Whether no task is left, after waiting that long for it.
    bool waitUntilIdle(double seconds);

private:
    struct Slot {
        std::shared_ptr<Task> task;
        Task::Lane lane = Task::Lane::Computing;
        std::unique_ptr<MemoryClaim> memory;
        double position = 0;
        bool running = false;
    };

    void serve(Task::Lane lane);
    bool hasRoomFor(const Task& task, Task::Lane lane) const;
    void activate(std::shared_ptr<Task> task, Task::Lane lane);
    void admit(Task::Lane lane);
    bool mayGo(const Slot& slot) const;
    std::list<Slot>::iterator pick(Task::Lane lane);

    std::size_t threads_;
    bool live_;
    std::size_t mostActive_;
    std::ptrdiff_t mostInBackground_;
    std::mutex mutex_;
    std::condition_variable changed_;
    std::map<Task::Lane, std::deque<std::shared_ptr<Task>>> waiting_; ///< For each lane that has workers.
    std::list<Slot> active_;
    bool paused_ = false;
    bool closing_ = false;
    std::vector<std::jthread> workers_;
};

} // namespace crescendo
