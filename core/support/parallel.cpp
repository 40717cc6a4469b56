#include "core/support/parallel.h"

#include "core/platform/platform.h"

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <ctime>
#include <mutex>
#include <thread>
#include <vector>

namespace crescendo {
namespace {

thread_local bool threadIsBusy = false;
thread_local double helpReceived = 0;

struct Loop {
    std::size_t count = 0;
    void (*call)(const void*, std::size_t) = nullptr;
    const void* body = nullptr;
    std::atomic<std::size_t> next = 0;

    // Under the pool's mutex.
    std::size_t helpers = 0;
    double helpSeconds = 0;
    std::exception_ptr failure;

    std::exception_ptr work() noexcept {
        try {
            for (std::size_t index = next++; index < count; index = next++) {
                call(body, index);
            }
        } catch (...) {
            next = count;
            return std::current_exception();
        }
        return nullptr;
    }
};

class Helpers {
public:
    static Helpers& pool() {
        static Helpers helpers;
        return helpers;
    }

    std::atomic<std::size_t> limit = platform::availableCores();
    std::atomic<std::size_t> busy = 0;

    void run(Loop& loop) {
        std::unique_lock lock(mutex_);
        while (threads_.size() + 1 < std::min(limit.load(), loop.count)) {
            threads_.emplace_back([this](const std::stop_token& stop) { serve(stop); });
        }
        open_.push_back(&loop);
        lock.unlock();
        offered_.notify_all();
        const std::exception_ptr own = loop.work();
        lock.lock();
        std::erase(open_, &loop);
        finished_.wait(lock, [&] { return loop.helpers == 0; });
        helpReceived += loop.helpSeconds;
        if (own || loop.failure) {
            std::rethrow_exception(own ? own : loop.failure);
        }
    }

private:
    Loop* loopToHelp() const {
        const auto found =
            std::ranges::find_if(open_, [](const Loop* loop) { return loop->next < loop->count; });
        return found != open_.end() && busy < limit ? *found : nullptr;
    }

    void serve(const std::stop_token& stop) {
        std::unique_lock lock(mutex_);
        Loop* loop = nullptr;
        while (offered_.wait(lock, stop, [&] { return (loop = loopToHelp()) != nullptr; })) {
            const BusyThread computing;
            ++loop->helpers;
            lock.unlock();
            const double start = workSeconds();
            const std::exception_ptr failure = loop->work();
            const double seconds = workSeconds() - start;
            lock.lock();
            loop->helpSeconds += seconds;
            loop->failure = loop->failure ? loop->failure : failure;
            --loop->helpers;
            finished_.notify_all();
        }
    }

    std::mutex mutex_;
    std::condition_variable_any offered_;
    std::condition_variable finished_;
    std::vector<Loop*> open_;
    std::vector<std::jthread> threads_;
};

} // namespace

void setThreadLimit(std::size_t threads) {
    Helpers::pool().limit = threads;
}

BusyThread::BusyThread() {
    threadIsBusy = true;
    ++Helpers::pool().busy;
}

BusyThread::~BusyThread() {
    threadIsBusy = false;
    --Helpers::pool().busy;
}

void addWorkSeconds(double seconds) {
    helpReceived += seconds;
}

double workSeconds() {
    timespec time{};
    static_cast<void>(clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time));
    return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec) + helpReceived;
}

void detail::runInParallel(std::size_t count, void (*call)(const void*, std::size_t), const void* body) {
    Helpers& pool = Helpers::pool();
    if (count <= 1 || pool.busy + (threadIsBusy ? 0 : 1) >= pool.limit) {
        for (std::size_t index = 0; index < count; ++index) {
            call(body, index);
        }
        return;
    }
    Loop loop{.count = count, .call = call, .body = body};
    if (threadIsBusy) {
        pool.run(loop);
    } else {
        const BusyThread computing;
        pool.run(loop);
    }
}

} // namespace crescendo
