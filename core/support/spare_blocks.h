#pragma once

#include <array>
#include <cstddef>
#include <mutex>

namespace crescendo {

/// Large blocks of memory that were freed, and wait for the next request of their size. A fresh block costs a
/// fault and a clearing for each page. With millions of weights, where each checkpoint and each run needs
/// several blocks, that can take longer than the steps. This allocates nothing itself.
class SpareBlocks {
public:
    struct Block {
        void* data = nullptr;
        std::size_t bytes = 0;
    };

    /// `release` gives a block back to the system.
    constexpr explicit SpareBlocks(void (*release)(Block)) : release_(release) {}

    /// The newest that has `least` to `most` bytes; null if there is none.
    void* take(std::size_t least, std::size_t most);

    /// Releases the oldest blocks, or this one, so that no more than `room` bytes wait.
    void keep(Block block, std::size_t room);

    /// Releases the oldest blocks until no more than `room` bytes wait.
    void shrinkTo(std::size_t room);

private:
    Block remove(std::size_t position);

    void (*release_)(Block);
    std::mutex mutex_;
    std::array<Block, 64> blocks_{}; ///< Oldest first.
    std::size_t count_ = 0;
    std::size_t bytes_ = 0;
};

} // namespace crescendo
