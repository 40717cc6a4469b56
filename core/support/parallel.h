#pragma once

#include <cstddef>

namespace crescendo {

/// The most threads that compute at once, helpers included. At first it is the number of cores that may be
/// used.
void setThreadLimit(std::size_t threads);

/// Counts the thread as computing while this lives, so that no helper takes its core.
class BusyThread {
public:
    BusyThread();
    BusyThread(const BusyThread&) = delete;
    BusyThread& operator=(const BusyThread&) = delete;
    ~BusyThread();
};

/// The processor time of this thread and of the helpers that have worked for it. Unlike the time on the
/// wall, it does not depend on what else the machine is doing or on how many cores were free.
double workSeconds();

/// Adds processor time that another process has spent on this thread's behalf.
void addWorkSeconds(double seconds);

namespace detail {
void runInParallel(std::size_t count, void (*call)(const void* body, std::size_t index), const void* body);
}

/// Calls body(0) … body(count − 1), sharing them with helpers on any idle cores. The first exception is
/// rethrown. It does not allocate, once the helpers exist.
template <class Body>
void parallelFor(std::size_t count, const Body& body) {
    detail::runInParallel(
        count, [](const void* erased, std::size_t index) { (*static_cast<const Body*>(erased))(index); },
        &body);
}

} // namespace crescendo
