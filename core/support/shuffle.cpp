#include "core/support/shuffle.h"

#include <array>
#include <numeric>

namespace crescendo {

Shuffle::Shuffle(std::size_t rows, std::uint64_t seed, std::uint64_t stream)
    : random_(seed, Stream::Order, stream), order_(rows) {
    std::iota(order_.begin(), order_.end(), RowIndex{0});
}

void Shuffle::fixSeveral() {
    std::array<std::size_t, drawnTogether> partners{};
    for (std::size_t i = 0; i < drawnTogether; ++i) {
        partners[i] = fixed_ + i + random_.below(order_.size() - fixed_ - i);
        __builtin_prefetch(&order_[partners[i]]);
    }
    for (const std::size_t partner : partners) {
        std::swap(order_[fixed_++], order_[partner]);
    }
}

RowSpan Shuffle::restartWithout(std::size_t excluded, std::size_t count) {
    for (fixed_ = 0; fixed_ < count; ++fixed_) {
        std::swap(order_[fixed_], order_[fixed_ + random_.below(order_.size() - excluded - fixed_)]);
    }
    return {order_.data(), count};
}

} // namespace crescendo
