#include "core/platform/platform.h"

#include <fcntl.h>
#include <malloc.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <csignal>
#include <fstream>

namespace crescendo::platform {

std::size_t availableCores() {
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? static_cast<std::size_t>(CPU_COUNT(&cores)) : 1;
}

std::string processorName() {
    std::ifstream info("/proc/cpuinfo");
    for (std::string key, value; std::getline(info, key, ':') && std::getline(info, value);) {
        const std::size_t first = value.find_first_not_of(' ');
        if (key.starts_with("model name") && first != std::string::npos) {
            return value.substr(first, value.find_last_not_of(' ') + 1 - first);
        }
    }
    return {};
}

void lowerThreadPriority() {
    const auto thread = static_cast<id_t>(syscall(SYS_gettid)); // gettid() needs glibc 2.30.
    setpriority(PRIO_PROCESS, thread, getpriority(PRIO_PROCESS, thread) + 10);
}

std::filesystem::path programPath() {
    return std::filesystem::read_symlink("/proc/self/exe");
}

void keepFreedBlocks([[maybe_unused]] int bytes) {
#ifdef __GLIBC__
    mallopt(M_MMAP_THRESHOLD, bytes / 4);
    mallopt(M_TRIM_THRESHOLD, bytes);
#endif
}

void adviseHugePages(void* data, std::size_t bytes) {
    madvise(data, bytes, MADV_HUGEPAGE);
}

void discardPages(void* data, std::size_t bytes) {
    madvise(data, bytes, MADV_DONTNEED);
}

void* growMapping(void* data, std::size_t bytes, std::size_t newBytes) {
    return mremap(data, bytes, newBytes, MREMAP_MAYMOVE);
}

int openNameless(const std::filesystem::path& folder) {
    const bool canNameItLater = access("/proc/self/fd", X_OK) == 0;
    return canNameItLater ? open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666) : -1;
}

bool giveName(int descriptor, const std::filesystem::path& name) {
    return linkat(AT_FDCWD, pathOf(descriptor).c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) == 0;
}

std::string pathOf(int descriptor) {
    return "/proc/self/fd/" + std::to_string(descriptor);
}

void killGroupOnHangUp(int socket, int group) {
    fcntl(socket, F_SETOWN, -group);
    fcntl(socket, F_SETSIG, SIGKILL);
    fcntl(socket, F_SETFL, O_ASYNC);
}

} // namespace crescendo::platform
