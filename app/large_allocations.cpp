// The program's operator new. The C library maps each very large block anew, on small pages, so vectors of
// millions of weights would spend most of their time in page faults. Here they get huge pages, and are
// reused.
#include "core/support/memory.h"
#include "core/support/spare_blocks.h"

#include <malloc.h>
#include <sys/mman.h>

#include <cstdint>
#include <cstdlib>
#include <new>

// The sanitizers need their own.
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
namespace {

using crescendo::SpareBlocks;

/// Smaller blocks are reused by the C library; see keepFreedMemory().
constexpr std::size_t largeBytes = 16U << 20U;

constinit SpareBlocks spares([](SpareBlocks::Block block) { std::free(block.data); });

void* allocateLarge(std::size_t bytes) {
    if (void* spare = spares.take(bytes, bytes + bytes / 8)) {
        return spare;
    }
    auto* block = static_cast<char*>(std::malloc(bytes));
    if (block != nullptr) {
        constexpr std::size_t page = 4096;
        const std::size_t toNextPage = page - reinterpret_cast<std::uintptr_t>(block) % page;
        madvise(block + toNextPage, bytes - toNextPage, MADV_HUGEPAGE);
    }
    return block;
}

} // namespace

// Not inlined, or the compiler would take free() for a mismatch with new.
[[gnu::noinline]] void* operator new(std::size_t bytes) {
    void* block = bytes >= largeBytes ? allocateLarge(bytes) : std::malloc(bytes > 0 ? bytes : 1);
    if (block == nullptr) {
        throw std::bad_alloc();
    }
    return block;
}

[[gnu::noinline]] void operator delete(void* block) noexcept {
    if (const std::size_t bytes = malloc_usable_size(block); bytes >= largeBytes) {
        spares.keep({block, bytes}, crescendo::roomForSpares());
    } else {
        std::free(block);
    }
}

[[gnu::noinline]] void operator delete(void* block, std::size_t /*bytes*/) noexcept {
    operator delete(block);
}
#endif
