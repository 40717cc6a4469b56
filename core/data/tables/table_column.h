#pragma once

#include "core/data/tables/table_layout.h"

#include <bit>
#include <deque>
#include <unordered_map>

namespace crescendo {

/// What has been seen of one column.
struct TableColumn {
    /// `Text` is never numbers, but unlike a `Category` it may turn out to be identifiers or free text.
    enum class Role : std::uint8_t { Unknown, Number, Category, Text, Date };

    /// Where it first stands, and how often it does.
    struct Word : Sighting {
        std::size_t count = 0;
    };

    std::string name; ///< Empty if the table has no header.
    std::size_t position = 0;
    Role role = Role::Unknown;      ///< As the file or the settings declare it.
    bool ignored = false;           ///< By the settings. Its cells are still read, for the profile.
    TableLayout::Spelling spelling; ///< In the present file.
    bool takesNaAsCode = false;     ///< As the training file shows, for both.
    std::deque<Word> words;
    std::unordered_map<std::string_view, std::size_t> wordNumbers;
    std::size_t wordCells = 0;
    std::size_t missingCells = 0;
    bool hasTooManyWords = false;
    std::optional<Sighting> firstNumber;
    std::optional<Sighting> firstMissing;
    std::optional<Sighting> firstWithoutResult; ///< These three are about formulas.
    std::optional<Sighting> firstPlaceholder;
    bool hasStoredResults = false;

    /// The name, or "column 3".
    std::string title() const { return name.empty() ? "column " + std::to_string(position + 1) : name; }

    bool isDeclaredWords() const { return role == Role::Category || role == Role::Text; }

    /// The finite number that a cell spells in this column's way.
    std::optional<double> numberIn(const Cell& cell) const;

    /// A formula that was never worked out, or null. Zeros count as such only if no formula has another
    /// result.
    const Sighting* uncalculatedFormula() const;

    /// The first word that does not stand for a missing number, or null.
    const Word* firstRealWord() const;
};

/// While a table is read, a cell that is no number is a NaN that holds the number of its word.
namespace staged {
inline constexpr std::uint32_t missing = 0;
inline constexpr std::uint32_t surplusWord = 1;
inline constexpr std::uint32_t firstWord = 2;

inline double box(std::size_t code) {
    return std::bit_cast<double>(0x7FF8'0000'0000'0000U | code);
}
inline std::uint32_t codeOf(double cell) {
    return static_cast<std::uint32_t>(std::bit_cast<std::uint64_t>(cell));
}
} // namespace staged

} // namespace crescendo
