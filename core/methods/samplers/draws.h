#pragma once

#include "core/support/buffer.h"
#include "core/support/numbers.h"
#include "core/support/random.h"
#include "core/support/shuffle.h"

// The random choices that samplers and estimators are made of.
namespace crescendo {

/// A set of rows, one bit each.
class RowSet {
public:
    explicit RowSet(std::size_t rows = 0) : words_((rows + 63) / 64) {}

    bool contains(std::size_t row) const { return (words_[row / 64] & bit(row)) != 0; }

    /// Whether the row is new to the set.
    bool insert(std::size_t row) {
        const bool added = !contains(row);
        words_[row / 64] |= bit(row);
        return added;
    }
    void erase(std::size_t row) { words_[row / 64] &= ~bit(row); }
    void clear() { words_.fill(0); }

private:
    static std::uint64_t bit(std::size_t row) { return std::uint64_t{1} << (row % 64); }
    Buffer<std::uint64_t> words_;
};

/// Draws sets of distinct numbers, each set equally likely, by Floyd's algorithm.
class SubsetDrawer {
public:
    SubsetDrawer(std::size_t largestPool, std::uint64_t seed, std::uint64_t stream = 0)
        : random_(seed, Stream::Draws, stream), chosen_(largestPool) {}

    /// Fills `out` from 0 … pool − 1.
    void draw(std::size_t pool, std::span<RowIndex> out) {
        if (out.size() == 1) {
            out[0] = random_.below(pool);
        } else {
            drawSeveral(pool, out);
        }
    }

private:
    void drawSeveral(std::size_t pool, std::span<RowIndex> out);

    Random random_;
    RowSet chosen_;
};

/// `count` rows taken from a pool: distinct ones with every set equally likely, unless the draw is weighted.
struct Draw {
    std::vector<RowIndex> pool;
    std::size_t count = 0;
    bool weighted = false; ///< The rows are drawn independently, each in inverse proportion to its weight.

    static Draw of(RowSpan pool, std::size_t count) { return {{pool.begin(), pool.end()}, count}; }

    /// From the rows first, first + 1, …, which wrap around after `rows`.
    static Draw countingFrom(std::size_t first, std::size_t poolSize, std::size_t rows, std::size_t count);
};

/// The units that a table holds one gradient for: single rows, or the fixed groups of `chunk`.
class RowGroups {
public:
    /// Groups are cut from a shuffle, so that a file sorted by class gives mixed ones.
    RowGroups(RowSpan allRows, std::size_t chunk, std::uint64_t seed);

    bool chunked() const { return chunk_ > 1; }
    std::size_t count() const { return (allRows_.size() + chunk_ - 1) / chunk_; }

    RowSpan rowsOf(std::size_t unit) const {
        const RowSpan rest = (chunked() ? RowSpan(shuffled_) : allRows_).subspan(unit * chunk_);
        return rest.first(std::min(chunk_, rest.size()));
    }

    /// What rowsIn() can come to for that many units.
    std::size_t mostRowsIn(std::size_t units) const { return std::min(units * chunk_, allRows_.size()); }

    std::size_t rowsIn(RowSpan units) const {
        std::size_t rows = chunked() ? 0 : units.size();
        for (std::size_t i = 0; chunked() && i < units.size(); ++i) {
            rows += rowsOf(units[i]).size();
        }
        return rows;
    }

private:
    RowSpan allRows_;
    std::size_t chunk_;
    std::vector<RowIndex> shuffled_;
};

} // namespace crescendo
