#include "core/run/scheduler.h"

#include "core/platform/platform.h"
#include "core/support/errors.h"
#include "core/support/parallel.h"

#include <utility>

namespace crescendo {
namespace {

constexpr double liveTurnSeconds = 0.008;

/// At most this many runs on redrawn data are active at once. Hundreds would fill the memory, and show
/// nothing sooner.
constexpr std::size_t mostOnRedrawnData = 64;

class SingleCall final : public Task {
public:
    SingleCall(std::stop_token stop, std::function<void()> work, std::function<void(std::exception_ptr)> fail,
               Priority priority)
        : Task(priority, 0, std::move(stop)), work_(std::move(work)), fail_(std::move(fail)) {}

    bool work(const Turn& /*turn*/) override {
        work_();
        return true;
    }
    void fail(std::exception_ptr error) override { fail_(std::move(error)); }

private:
    std::function<void()> work_;
    std::function<void(std::exception_ptr)> fail_;
};

bool takeTurn(Task& task, const Turn& turn) {
    const BusyThread computing;
    std::exception_ptr error;
    try {
        return task.stop().stop_requested() || task.work(turn);
    } catch (const Cancelled&) {
        return true;
    } catch (...) {
        error = std::current_exception();
    }
    // The worker keeps no reference to an error that it has handed over. ThreadSanitizer cannot see the count
    // of those references, and would take the worker's freeing of the error for a race.
    task.fail(std::move(error));
    return true;
}

} // namespace

std::shared_ptr<Task> makeTask(std::stop_token stop, std::function<void()> work,
                               std::function<void(std::exception_ptr)> fail, Task::Priority priority) {
    return std::make_shared<SingleCall>(std::move(stop), std::move(work), std::move(fail), priority);
}

Scheduler::Scheduler(std::size_t threads, bool live)
    : threads_(threads),
      live_(live),
      mostActive_(live ? 1024 : threads),
      mostInBackground_(static_cast<std::ptrdiff_t>(live && threads > 1 ? threads - 1 : threads)) {}

Scheduler::~Scheduler() {
    {
        const std::scoped_lock lock(mutex_);
        closing_ = true;
    }
    changed_.notify_all();
    workers_.clear();
}

void Scheduler::submit(std::shared_ptr<Task> task, Task::Lane lane) {
    const std::scoped_lock lock(mutex_);
    if (waiting_.try_emplace(lane).second && !closing_) {
        for (std::size_t i = 0; i < threads_; ++i) {
            workers_.emplace_back([this, lane] { serve(lane); });
        }
    }
    if (task->priority() <= Task::Priority::Background) {
        activate(std::move(task), lane);
    } else {
        auto& waiting = waiting_[lane];
        const auto place = std::ranges::upper_bound(waiting, task->dataDraw(), {}, &Task::dataDraw);
        waiting.insert(place, std::move(task));
    }
    changed_.notify_all();
}

void Scheduler::setPaused(bool paused) {
    const std::scoped_lock lock(mutex_);
    paused_ = paused;
    changed_.notify_all();
}

void Scheduler::wake() {
    const std::scoped_lock lock(mutex_);
    changed_.notify_all();
}

bool Scheduler::waitUntilIdle(double seconds) {
    std::unique_lock lock(mutex_);
    return changed_.wait_until(
        lock, std::chrono::system_clock::now() + std::chrono::duration<double>(seconds), [this] {
            return active_.empty() &&
                   std::ranges::all_of(waiting_, [](const auto& lane) { return lane.second.empty(); });
        });
}

bool Scheduler::hasRoomFor(const Task& task, Task::Lane lane) const {
    const auto isOnRedrawnData = [&](const Slot& slot) {
        return slot.lane == lane && slot.task->dataDraw() > 0;
    };
    const bool fitsInMemory = active_.empty() || task.bytes() <= unclaimedMemory();
    return fitsInMemory &&
           (task.dataDraw() == 0 || std::cmp_less(std::ranges::count_if(active_, isOnRedrawnData),
                                                  std::max(mostOnRedrawnData, threads_)));
}

void Scheduler::activate(std::shared_ptr<Task> task, Task::Lane lane) {
    auto memory = std::make_unique<MemoryClaim>(MemoryClaim::Use::Work, task->bytes());
    active_.push_back({std::move(task), lane, std::move(memory)});
}

void Scheduler::admit(Task::Lane lane) {
    auto& waiting = waiting_[lane];
    auto active = static_cast<std::size_t>(std::ranges::count(active_, lane, &Slot::lane));
    const std::size_t mostActive = lane == Task::Lane::Training ? threads_ : mostActive_;
    for (; !waiting.empty() && active < mostActive; ++active) {
        const Task& next = *waiting.front();
        if (!hasRoomFor(next, lane) && !next.stop().stop_requested()) {
            return;
        }
        activate(waiting.front(), lane);
        waiting.pop_front();
    }
}

bool Scheduler::mayGo(const Slot& slot) const {
    const auto runsInBackground = [](const Slot& other) {
        return other.running && other.task->priority() == Task::Priority::Background;
    };
    if (slot.task->priority() == Task::Priority::Background) {
        return std::ranges::count_if(active_, runsInBackground) < mostInBackground_;
    }
    return slot.task->priority() == Task::Priority::Immediate || !paused_;
}

std::list<Scheduler::Slot>::iterator Scheduler::pick(Task::Lane lane) {
    const auto rank = [](const Slot& slot) { return std::pair(slot.task->priority(), slot.position); };
    auto best = active_.end();
    for (auto slot = active_.begin(); slot != active_.end(); ++slot) {
        if (slot->running || slot->lane != lane) {
            continue;
        }
        if (slot->task->stop().stop_requested()) {
            return slot;
        }
        if (mayGo(*slot) && (best == active_.end() || rank(*slot) < rank(*best))) {
            best = slot;
        }
    }
    return best;
}

void Scheduler::serve(Task::Lane lane) {
    if (live_) {
        // The window's thread goes first when the cores are busy.
        platform::lowerThreadPriority();
    }
    std::unique_lock lock(mutex_);
    while (!closing_) {
        admit(lane);
        const auto slot = pick(lane);
        if (slot == active_.end()) {
            changed_.wait(lock);
            continue;
        }
        const Turn turn{live_ ? liveTurnSeconds : infinity};
        slot->running = true;
        std::shared_ptr<Task> task = slot->task;
        lock.unlock();
        const bool finished = takeTurn(*task, turn);
        lock.lock();
        if (!finished) {
            slot->running = false;
            slot->position = task->position();
            continue;
        }
        active_.erase(slot);
        changed_.notify_all();
        lock.unlock();
        task.reset(); // Freeing a large table takes a while.
        lock.lock();
    }
}

} // namespace crescendo
