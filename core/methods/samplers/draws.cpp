#include "core/methods/samplers/draws.h"

#include <numeric>

namespace crescendo {

Draw Draw::countingFrom(std::size_t first, std::size_t poolSize, std::size_t rows, std::size_t count) {
    Draw draw{std::vector<RowIndex>(poolSize), count};
    for (std::size_t i = 0; i < poolSize; ++i) {
        draw.pool[i] = static_cast<RowIndex>((first + i) % rows);
    }
    return draw;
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

RowGroups::RowGroups(RowSpan allRows, std::size_t chunk, std::uint64_t seed)
    : allRows_(allRows), chunk_(chunk) {
    if (chunked()) {
        Shuffle shuffle(allRows.size(), seed, 1);
        const RowSpan order = shuffle.prefix(allRows.size());
        shuffled_.assign(order.begin(), order.end());
    }
}

} // namespace crescendo
