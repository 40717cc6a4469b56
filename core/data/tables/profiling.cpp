#include "core/data/tables/profiling.h"

#include "core/data/tables/identifiers.h"
#include "core/data/tables/numeric_dates.h"

namespace crescendo {
namespace {

/// Counts how often each value of a column occurs, until there are too many.
class Tally {
public:
    void add(double cell, std::size_t times = 1) {
        cells_ += times;
        if (!knowsNumbers_ || std::isnan(cell)) {
            count(cell, times);
        }
    }

    std::size_t cells() const { return cells_; }
    bool numbersAreWhole() const { return whole_; }
    std::size_t countOfCode(std::size_t code) const { return code < codes_.size() ? codes_[code] : 0; }

    /// One for each number that occurs.
    std::vector<std::size_t> numberCounts() const {
        std::vector<std::size_t> counts = small_;
        std::erase(counts, 0U);
        for (const auto& [number, count] : others_) {
            counts.push_back(count);
        }
        return counts;
    }

    /// The least and the greatest; there must be a number.
    std::pair<double, double> range() const {
        Vector numbers;
        for (std::size_t number = 0; number < small_.size(); ++number) {
            numbers.insert(numbers.end(), small_[number] > 0 ? 1 : 0, real(number));
        }
        for (const auto& [number, count] : others_) {
            numbers.push_back(number);
        }
        return {std::ranges::min(numbers), std::ranges::max(numbers)};
    }

private:
    /// Pixels, flags and counts are tallied by position, which is several times quicker than hashing.
    static constexpr double smallLimit = 256;

    void count(double cell, std::size_t times) {
        if (cell >= 0 && cell < smallLimit && cell == real(static_cast<int>(cell))) {
            addAt(small_, static_cast<std::size_t>(cell), times);
        } else if (std::isnan(cell)) {
            addAt(codes_, staged::codeOf(cell), times);
        } else {
            whole_ = whole_ && cell == std::floor(cell);
            if (others_.size() <= ColumnProfile::mostDistinct) {
                others_[cell] += times;
            }
            knowsNumbers_ = !whole_ && others_.size() > ColumnProfile::mostDistinct;
        }
    }

    static void addAt(std::vector<std::size_t>& counts, std::size_t position, std::size_t times) {
        if (position >= counts.size()) {
            counts.resize(position + 1);
        }
        counts[position] += times;
    }

    std::vector<std::size_t> small_;
    std::vector<std::size_t> codes_;
    std::unordered_map<double, std::size_t> others_;
    std::size_t cells_ = 0;
    bool whole_ = true;
    bool knowsNumbers_ =
        false; ///< They are too many to count and not whole, so no further one tells anything.
};

std::vector<Tally> tallyColumns(const Table& table, const Monitor& monitor) {
    std::vector<Tally> tallies(table.columns().size());
    std::size_t rows = 0;
    for (const Matrix& chunk : table.chunks()) {
        throwIfStopped(monitor.stop);
        for (std::size_t i = 0; i < chunk.rows() && rows < table.trainingRows(); ++i, ++rows) {
            chunk.forEachEntry(i, [&](std::size_t c, double cell) { tallies[c].add(cell); });
        }
    }
    for (Tally& tally : tallies) {
        tally.add(0, rows - tally.cells()); // The zeros that sparse chunks do not store.
    }
    return tallies;
}

ColumnProfile profileOf(const Table& table, const TableColumn& column, const Tally& tally) {
    using Content = ColumnProfile::Content;
    ColumnProfile profile{
        .name = column.name, .position = column.position + 1, .missing = tally.countOfCode(staged::missing)};
    std::vector<std::size_t> counts = tally.numberCounts();
    const bool numeric = !counts.empty() && column.firstRealWord() == nullptr;
    for (std::size_t w = 0; w < column.words.size(); ++w) {
        const std::size_t count = tally.countOfCode(staged::firstWord + w);
        if (numeric) {
            profile.missing += count; // Such as "-" or "none".
        } else if (count > 0) {
            counts.push_back(count);
        }
    }
    profile.present = tally.cells() - profile.missing;
    profile.distinct = std::min(counts.size(), ColumnProfile::mostDistinct + 1);
    if (!counts.empty() && profile.distinct <= ColumnProfile::mostDistinct) {
        profile.rarestCount = std::ranges::min(counts);
        profile.commonestCount = std::ranges::max(counts);
    }
    if (table.holdsDates(column)) {
        profile.content = Content::Dates;
    } else if (numeric) {
        profile.content = tally.numbersAreWhole() ? Content::WholeNumbers : Content::Numbers;
        std::tie(profile.least, profile.greatest) = tally.range();
    } else if (profile.present > 0) {
        profile.content = Content::Text;
    }
    profile.looksLikeDates = profile.isNumeric() && holdsNumericDates(table, column);
    profile.looksLikeIdentifier = looksLikeIdentifier(table, column, profile);
    return profile;
}

} // namespace

std::vector<ColumnProfile> profileColumns(const Table& table, const Monitor& monitor) {
    const std::vector<Tally> tallies = tallyColumns(table, monitor);
    std::vector<ColumnProfile> profiles;
    for (const TableColumn& column : table.columns()) {
        profiles.push_back(profileOf(table, column, tallies[column.position]));
    }
    return profiles;
}

} // namespace crescendo
