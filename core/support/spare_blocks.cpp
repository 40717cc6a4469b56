#include "core/support/spare_blocks.h"

#include <algorithm>

namespace crescendo {

SpareBlocks::Block SpareBlocks::remove(std::size_t position) {
    const Block block = blocks_[position];
    std::shift_left(blocks_.begin() + position, blocks_.end(), 1);
    --count_;
    bytes_ -= block.bytes;
    return block;
}

void* SpareBlocks::take(std::size_t least, std::size_t most) {
    const std::scoped_lock lock(mutex_);
    for (std::size_t position = count_; position-- > 0;) {
        if (blocks_[position].bytes >= least && blocks_[position].bytes <= most) {
            return remove(position).data;
        }
    }
    return nullptr;
}

void SpareBlocks::keep(Block block, std::size_t room) {
    if (block.bytes > room) {
        release_(block);
        return;
    }
    const std::scoped_lock lock(mutex_);
    while (count_ == blocks_.size() || bytes_ + block.bytes > room) {
        release_(remove(0));
    }
    blocks_[count_++] = block;
    bytes_ += block.bytes;
}

void SpareBlocks::shrinkTo(std::size_t room) {
    const std::scoped_lock lock(mutex_);
    while (bytes_ > room) {
        release_(remove(0));
    }
}

} // namespace crescendo
