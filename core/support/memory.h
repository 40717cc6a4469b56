#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>

namespace crescendo {

/// Has the allocator keep some freed memory for the next run, whose page faults would otherwise cost as much
/// as a few passes over small data. It affects the whole process, so only a program calls it.
void keepFreedMemory();

/// A size that the variable gives in megabytes, if it is set. Throws an InputError if it is no size.
std::optional<double> bytesFromEnvironment(const char* variable);

/// The bytes that data and runs may take: three quarters of the machine's or the container's memory,
/// or CRESCENDO_MEMORY_MB megabytes where that variable is set.
std::size_t memoryLimit();

/// Bytes on the process's one account of memory, for as long as this lives. Whatever is large holds one, so
/// that all of it together stays within memoryLimit().
class MemoryClaim {
public:
    enum class Use : std::uint8_t {
        Data,  ///< Held for as long as an experiment is open.
        Work,  ///< Runs, tunings and preconditioners.
        Cache, ///< What could be made again.
    };

    MemoryClaim(Use use, double bytes);
    MemoryClaim(const MemoryClaim&) = delete;
    MemoryClaim& operator=(const MemoryClaim&) = delete;
    ~MemoryClaim();

private:
    Use use_;
    std::int64_t bytes_;
};

/// The same object, with a claim that ends when the last of these pointers has gone.
template <class Held>
std::shared_ptr<Held> withClaim(std::shared_ptr<Held> held, MemoryClaim::Use use, double bytes) {
    Held* object = held.get();
    return {object,
            [held = std::move(held), claim = std::make_shared<MemoryClaim>(use, bytes)](Held*) mutable {
                held.reset();
                claim.reset();
            }};
}

/// The limit less the data. It does not change as runs come and go, so a choice that affects their numbers
/// may depend on it.
double memoryBesideData();

/// The limit less all claims.
double unclaimedMemory();

/// How much more may be cached: caches leave at least half of what nothing else needs.
double roomForCaches();

/// Throws an InputError about `what` if it would not fit beside the data that are held.
void requireMemory(double bytes, std::string_view what);

/// Asks for huge pages wherever a whole one fits into memory that has not been touched yet.
void preferHugePages(void* data, std::size_t bytes);

/// Zeroed memory on a cache-line boundary. Large blocks lie on huge pages, which spares random row
/// access most TLB misses, and grow without a copy. Unless they are reused, they take no physical memory
/// until touched.
class MemoryBlock {
public:
    MemoryBlock() = default;
    MemoryBlock(MemoryBlock&& other) noexcept;
    MemoryBlock& operator=(MemoryBlock&& other) noexcept;
    MemoryBlock(const MemoryBlock&) = delete;
    MemoryBlock& operator=(const MemoryBlock&) = delete;
    ~MemoryBlock();

    /// Keeps the contents; the added bytes are zero.
    void grow(std::size_t bytes);

    /// Lets the system take back the pages of a large block that lie past the first `bytes`.
    void release(std::size_t bytes);
    void* data() const { return data_; }
    std::size_t size() const { return size_; }

private:
    void* data_ = nullptr;
    std::size_t size_ = 0;
    bool wasRemapped_ = false; ///< Then its size is a chance one, for which nobody will ask again.
};

} // namespace crescendo
