#include "core/methods/samplers/draws.h"

#include <numeric>

namespace crescendo {
namespace {

Draw countingFrom(std::size_t first, std::size_t poolSize, std::size_t rows, std::size_t count) {
    Draw draw{std::vector<RowIndex>(poolSize), count};
    for (std::size_t i = 0; i < poolSize; ++i) {
        draw.pool[i] = static_cast<RowIndex>((first + i) % rows);
    }
    return draw;
}

} // namespace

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

void SubsetDrawer::drawSeveral(std::size_t pool, std::span<RowIndex> out) {
    if (out.size() == pool) {
        std::iota(out.begin(), out.end(), RowIndex{0});
        return;
    }
    std::size_t top = pool - out.size();
    for (RowIndex& row : out) {
        row = random_.below(top + 1);
        if (!chosen_.insert(row)) {
            row = static_cast<RowIndex>(top);
            chosen_.insert(row);
        }
        ++top;
    }
    for (const RowIndex row : out) {
        chosen_.erase(row);
    }
}

BatchSampler::BatchSampler(std::string_view sampling, std::size_t rows, std::uint64_t seed)
    : mode_(sampling == "shuffle"  ? Mode::Shuffle
            : sampling == "cyclic" ? Mode::Cyclic
            : sampling == "nested" ? Mode::Nested
                                   : Mode::Uniform),
      rows_(rows),
      uniform_(rows, seed),
      order_(mode_ == Mode::Shuffle || mode_ == Mode::Nested ? rows : 0, seed) {}

void BatchSampler::drawInOrder(std::span<RowIndex> out) {
    if (mode_ == Mode::Cyclic) {
        for (RowIndex& row : out) {
            row = static_cast<RowIndex>(used_);
            used_ = used_ + 1 == rows_ ? 0 : used_ + 1;
        }
    } else if (mode_ == Mode::Nested) {
        std::ranges::copy(order_.prefix(out.size()), out.begin());
        used_ = std::max(used_, out.size());
    } else {
        // A batch that spans two passes ends the old order and starts a new one without those rows.
        const std::size_t old = std::min(out.size(), rows_ - used_);
        std::ranges::copy(order_.prefix(used_ + old).subspan(used_), out.begin());
        used_ += old;
        if (used_ == rows_) {
            used_ = out.size() - old;
            std::ranges::copy(order_.restartWithout(old, used_), out.subspan(old).begin());
        }
    }
}

std::vector<Draw> BatchSampler::law(std::size_t count) {
    if (mode_ == Mode::Uniform) {
        return {countingFrom(0, rows_, rows_, count)};
    }
    if (mode_ == Mode::Cyclic) {
        return {countingFrom(used_, count, rows_, count)};
    }
    if (mode_ == Mode::Nested) {
        const std::size_t known = std::min(used_, count);
        return {Draw::of(order_.prefix(known), known), Draw::of(order_.after(known), count - known)};
    }
    const std::size_t old = std::min(count, rows_ - used_);
    return {Draw::of(order_.after(used_), old), Draw::of(order_.prefix(used_), count - old)};
}

RowGroups::RowGroups(RowSpan allRows, std::size_t chunk, std::uint64_t seed)
    : allRows_(allRows), chunk_(chunk) {
    if (chunked()) {
        Shuffle shuffle(allRows.size(), seed, 1);
        const RowSpan order = shuffle.prefix(allRows.size());
        shuffled_.assign(order.begin(), order.end());
    }
}

} // namespace crescendo
