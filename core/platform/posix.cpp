#include "core/platform/platform.h"

#include <dlfcn.h>
#include <sys/mman.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <thread>

namespace crescendo::platform {

std::size_t availableCores() {
    return std::max(std::thread::hardware_concurrency(), 1U);
}

std::string processorName() {
    return {};
}

void lowerThreadPriority() {}

std::filesystem::path programPath() {
    static const char marker = 0;
    Dl_info place{};
    return dladdr(&marker, &place) != 0 ? std::filesystem::weakly_canonical(place.dli_fname) : "crescendo";
}

void keepFreedBlocks(int /*bytes*/) {}

void adviseHugePages(void* /*data*/, std::size_t /*bytes*/) {}

void discardPages(void* data, std::size_t bytes) {
    posix_madvise(data, bytes, POSIX_MADV_DONTNEED);
}

void* growMapping(void* data, std::size_t bytes, std::size_t newBytes) {
    void* larger = mmap(nullptr, newBytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (larger != MAP_FAILED) {
        std::memcpy(larger, data, bytes);
        munmap(data, bytes);
    }
    return larger;
}

int openNameless(const std::filesystem::path& /*folder*/) {
    return -1;
}

bool giveName(int /*descriptor*/, const std::filesystem::path& /*name*/) {
    errno = ENOTSUP;
    return false;
}

std::string pathOf(int descriptor) {
    return "/dev/fd/" + std::to_string(descriptor);
}

void killGroupOnHangUp(int /*socket*/, int /*group*/) {}

} // namespace crescendo::platform
