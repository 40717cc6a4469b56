#pragma once

#include <cstddef>
#include <optional>
#include <string_view>

namespace crescendo {

/// Has the allocator keep some freed memory for the next run, whose page faults would otherwise cost as much
/// as a few passes over small data. It affects the whole process, so only a program calls it.
void keepFreedMemory();

/// The bytes that one SpareBlocks may hold; none before keepFreedMemory().
std::size_t roomForSpares();

/// A size that the variable gives in megabytes, if it is set. Throws an InputError if it is no size.
std::optional<double> bytesFromEnvironment(const char* variable);

/// The bytes that data and runs may take: three quarters of the machine's or the container's memory,
/// or CRESCENDO_MEMORY_MB megabytes where that variable is set.
std::size_t memoryLimit();

/// Throws an InputError about `what` if it would not fit.
void requireMemory(double bytes, std::string_view what);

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
