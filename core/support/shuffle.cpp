#include "core/support/shuffle.h"

#include <numeric>

namespace crescendo {

Shuffle::Shuffle(std::size_t rows, std::uint64_t seed, std::uint64_t stream)
    : random_(seed, Stream::Order, stream), order_(rows) {
    std::iota(order_.begin(), order_.end(), RowIndex{0});
}

RowSpan Shuffle::restartWithout(std::size_t excluded, std::size_t count) {
    for (fixed_ = 0; fixed_ < count; ++fixed_) {
        std::swap(order_[fixed_], order_[fixed_ + random_.below(order_.size() - excluded - fixed_)]);
    }
    return {order_.data(), count};
}

} // namespace crescendo
