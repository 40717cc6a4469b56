#include "core/support/memory.h"

#include "core/platform/platform.h"
#include "core/support/environment.h"
#include "core/support/errors.h"
#include "core/support/memory_limits.h"
#include "core/support/numbers.h"
#include "core/support/spare_blocks.h"
#include "core/support/text.h"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <cstring>
#include <new>
#include <utility>

namespace crescendo {
namespace {

constexpr std::size_t hugePage = std::size_t{2} << 20U;
constexpr std::align_val_t cacheLine{64};

double machineMemory() {
    return std::min(
        {real(sysconf(_SC_PHYS_PAGES)) * real(sysconf(_SC_PAGESIZE)), controlGroupLimit(), slurmLimit()});
}

void* checkedMapping(void* address, std::size_t bytes) {
    if (address == MAP_FAILED) {
        throw std::bad_alloc();
    }
    platform::adviseHugePages(address, bytes);
    return address;
}

std::atomic<std::int64_t>& claimed(MemoryClaim::Use use) {
    static std::array<std::atomic<std::int64_t>, 3> bytes{};
    return bytes.at(static_cast<std::size_t>(use));
}

std::atomic<bool> keepsSpares = false;

constinit SpareBlocks spareMappings([](SpareBlocks::Block block) { munmap(block.data, block.bytes); });

/// Spare blocks hold no claim, because they give way to any.
std::size_t roomForSpares() {
    return keepsSpares ? static_cast<std::size_t>(roomForCaches()) : 0;
}

void* zeroedMapping(std::size_t bytes) {
    if (void* spare = spareMappings.take(bytes, bytes)) {
        return std::memset(spare, 0, bytes);
    }
    return checkedMapping(mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0),
                          bytes);
}

} // namespace

void keepFreedMemory() {
    // Nothing claims what malloc keeps, so all threads together get only a sixteenth of the limit.
    const std::size_t share = memoryLimit() / 16 / platform::availableCores();
    platform::keepFreedBlocks(static_cast<int>(std::clamp<std::size_t>(share, 1 << 20, 64 << 20)));
    keepsSpares = true;
}

std::optional<double> bytesFromEnvironment(const char* variable) {
    const std::optional<std::string> text = environmentVariable(variable);
    if (!text) {
        return std::nullopt;
    }
    const double megabytes = parseNumber(*text).value_or(0);
    if (std::isnan(megabytes) || megabytes <= 0 || megabytes >= 1e12) {
        throw InputError(variable + (" = " + inQuotes(*text)) + ": must be a positive number");
    }
    return megabytes * 1e6;
}

std::size_t memoryLimit() {
    if (const std::optional<double> bytes = bytesFromEnvironment("CRESCENDO_MEMORY_MB")) {
        return static_cast<std::size_t>(*bytes);
    }
    static const auto limit = static_cast<std::size_t>(0.75 * machineMemory());
    return limit;
}

MemoryClaim::MemoryClaim(Use use, double bytes)
    : use_(use), bytes_(static_cast<std::int64_t>(std::min(bytes, real(memoryLimit())))) {
    invariant(bytes >= 0, "a claim is of some bytes");
    claimed(use_) += bytes_;
    spareMappings.shrinkTo(roomForSpares());
}

MemoryClaim::~MemoryClaim() {
    claimed(use_) -= bytes_;
}

double memoryBesideData() {
    return std::max(real(memoryLimit()) - real(claimed(MemoryClaim::Use::Data).load()), 0.0);
}

double unclaimedMemory() {
    return std::max(
        memoryBesideData() - real(claimed(MemoryClaim::Use::Work) + claimed(MemoryClaim::Use::Cache)), 0.0);
}

double roomForCaches() {
    constexpr double mostCached = 1e9;
    const double cached = real(claimed(MemoryClaim::Use::Cache).load());
    return std::max(std::min(mostCached, (unclaimedMemory() + cached) / 2) - cached, 0.0);
}

void requireMemory(double bytes, std::string_view what) {
    if (bytes > memoryBesideData()) {
        throw InputError(std::string(what) + " would take " + formatBytes(bytes) + ", but only " +
                         formatBytes(memoryBesideData()) + " of memory can be used");
    }
}

void preferHugePages(void* data, std::size_t bytes) {
    if (std::align(hugePage, hugePage, data, bytes) != nullptr) {
        platform::adviseHugePages(data, bytes - bytes % hugePage);
    }
}

MemoryBlock::MemoryBlock(MemoryBlock&& other) noexcept
    : data_(std::exchange(other.data_, nullptr)),
      size_(std::exchange(other.size_, 0)),
      wasRemapped_(std::exchange(other.wasRemapped_, false)) {}

MemoryBlock& MemoryBlock::operator=(MemoryBlock&& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    std::swap(wasRemapped_, other.wasRemapped_);
    return *this;
}

MemoryBlock::~MemoryBlock() {
    if (size_ >= hugePage) {
        spareMappings.keep({data_, size_}, wasRemapped_ ? 0 : roomForSpares());
    } else {
        ::operator delete(data_, cacheLine);
    }
}

void MemoryBlock::release(std::size_t bytes) {
    if (const std::size_t kept = roundUp(bytes, hugePage); size_ >= hugePage && kept < size_) {
        platform::discardPages(static_cast<char*>(data_) + kept, size_ - kept);
    }
}

void MemoryBlock::grow(std::size_t bytes) {
    if (bytes <= size_) {
        return;
    }
    if (bytes >= hugePage) {
        bytes = roundUp(bytes, hugePage);
    }
    if (size_ >= hugePage) {
        data_ = checkedMapping(platform::growMapping(data_, size_, bytes), bytes);
        size_ = bytes;
        wasRemapped_ = true;
        return;
    }
    MemoryBlock larger;
    if (bytes >= hugePage) {
        larger.data_ = zeroedMapping(bytes);
    } else {
        larger.data_ = std::memset(::operator new(bytes, cacheLine), 0, bytes);
    }
    larger.size_ = bytes;
    if (size_ > 0) {
        std::memcpy(larger.data_, data_, size_);
    }
    *this = std::move(larger);
}

} // namespace crescendo
