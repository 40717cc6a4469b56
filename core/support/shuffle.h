#pragma once

#include "core/support/buffer.h"
#include "core/support/numbers.h"
#include "core/support/random.h"

namespace crescendo {

/// One random order of all rows, fixed only as far as it has been asked for. Methods with the same seed
/// get the same order, which pairs their repeats.
class Shuffle {
public:
    Shuffle(std::size_t rows, std::uint64_t seed, std::uint64_t stream = 0);

    /// Asked for that many more at a time, it overlaps their cache misses. The order is the same.
    static constexpr std::size_t drawnTogether = 64;

    RowSpan prefix(std::size_t count) {
        while (fixed_ + drawnTogether <= count) {
            fixSeveral();
        }
        for (; fixed_ < count; ++fixed_) {
            std::swap(order_[fixed_], order_[fixed_ + random_.below(order_.size() - fixed_)]);
        }
        return {order_.data(), count};
    }

    /// The rows outside a prefix that has been asked for, in no particular order.
    RowSpan after(std::size_t count) const { return RowSpan(order_.data(), order_.size()).subspan(count); }

    /// Replaces positions in the order by their rows. In one loop for a block of steps, the cache misses
    /// overlap.
    void lookUp(std::span<RowIndex> positions) const {
        for (RowIndex& position : positions) {
            position = order_[position];
        }
    }

    /// Puts the prefix back, so that the next one is independent of it.
    void restart() { fixed_ = 0; }

    /// As restart() and prefix(), but without the last `excluded` rows of the present order.
    RowSpan restartWithout(std::size_t excluded, std::size_t count);

private:
    void fixSeveral();

    Random random_;
    Buffer<RowIndex> order_;
    std::size_t fixed_ = 0;
};

} // namespace crescendo
