#include "core/data/tables/identifiers.h"

#include "core/data/tables/column_names.h"
#include "core/support/text.h"

#include <array>

namespace crescendo {
namespace {

/// In fewer rows, measurements are often all different or in order by chance.
constexpr std::size_t fewestRowsToJudge = 20;

/// Such as "id", "row", "customer_id" or pandas' "Unnamed: 0".
bool namesAnIdentifier(std::string_view name) {
    constexpr std::array<std::string_view, 13> words{"id",       "index",      "idx", "row", "rowid",
                                                     "rownames", "row.names",  "no",  "no.", "nr",
                                                     "#",        "unnamed: 0", "uuid"};
    const std::string lower = lowerCase(name);
    return std::ranges::count(words, lower) > 0 || lower.ends_with("_id") || lower.ends_with(" id") ||
           name.ends_with("Id") || name.ends_with("ID");
}

/// Such as "ID_Number" or "Sample code number", but not "number of rooms".
bool hintsAtAnIdentifier(std::string_view name) {
    constexpr std::array<std::string_view, 5> anywhere{"id", "identifier", "serial", "uid", "key"};
    constexpr std::array<std::string_view, 6> atTheEnd{"number", "no", "nr", "num", "code", "ref"};
    const std::vector<std::string> words = wordsOfName(name);
    return namesAnIdentifier(name) || std::ranges::find_first_of(words, anywhere) != words.end() ||
           (!words.empty() && std::ranges::count(atTheEnd, words.back()) > 0);
}

/// The numbers of the training rows in the file's order; none unless all are whole.
Vector wholeNumbersOf(const Table& table, const TableColumn& column) {
    Vector numbers;
    std::size_t rows = 0;
    table.whileCells(column, [&](double cell) {
        if (!std::isnan(cell)) {
            numbers.push_back(cell);
        }
        if (cell > std::floor(cell)) {
            numbers.clear();
            return false;
        }
        return ++rows < table.trainingRows();
    });
    return numbers;
}

Vector distinctOf(Vector numbers) {
    std::ranges::sort(numbers);
    numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
    return numbers;
}

/// A tenth may repeat, as when some patients were seen twice.
bool hardlyRepeats(std::size_t distinct, std::size_t cells) {
    return 10 * distinct >= 9 * cells;
}

/// From 0 or 1 upwards, with no wider gaps than the rows that were left out can explain.
bool countsTheRows(const Vector& numbers, std::size_t rowsLeftOut) {
    const auto jumps = [&](double a, double b) { return b <= a || b > a + real(rowsLeftOut + 1); };
    return (numbers[0] == 0 || numbers[0] == 1) &&
           std::ranges::adjacent_find(numbers, jumps) == numbers.end();
}

/// Every number of a range once, in any order. Years are a measurement.
bool isSerial(const Vector& distinct, std::size_t cells) {
    const bool years = distinct.front() >= 1700 && distinct.back() <= 2200;
    return distinct.size() == cells && distinct.back() - distinct.front() + 1 == real(cells) && !years;
}

/// Mostly of six digits or more, and not rounded as prices and populations are.
bool areLongAndUnrounded(const Vector& distinct) {
    const auto rounded = std::ranges::count_if(distinct, [](double x) { return std::fmod(x, 10) == 0; });
    return distinct.front() > 0 && distinct[distinct.size() / 2] >= 100'000 &&
           3 * rounded < std::ssize(distinct);
}

bool holdsLikelyIdentifiers(const Table& table, const TableColumn& column) {
    const Vector numbers = wholeNumbersOf(table, column);
    const Vector distinct = distinctOf(numbers);
    if (numbers.size() < fewestRowsToJudge || !hardlyRepeats(distinct.size(), numbers.size())) {
        return false;
    }
    // Under a header, a first column of long numbers with a name such as "population" is what it says.
    const bool leadsUnnamed = column.position == 0 && column.name.empty();
    return hintsAtAnIdentifier(column.name) || isSerial(distinct, numbers.size()) ||
           (leadsUnnamed && areLongAndUnrounded(distinct));
}

} // namespace

bool holdsRowNumbers(const Table& table, const TableColumn& column) {
    const bool hasHeader = !table.columns().back().name.empty();
    const bool first = column.position == 0;
    const bool named = namesAnIdentifier(column.name) || (hasHeader && first && column.name.empty());
    if (table.columns().size() <= 2 || !(named || (first && table.trainingRows() >= fewestRowsToJudge))) {
        return false;
    }
    const Vector numbers = wholeNumbersOf(table, column);
    if (numbers.size() != table.trainingRows()) {
        return false;
    }
    return named ? hardlyRepeats(distinctOf(numbers).size(), numbers.size())
                 : countsTheRows(numbers, table.unlabelledRows());
}

bool holdsMixedCodes(const Table& table, const TableColumn& column) {
    // A word or two among numbers are slips to be mended, and so are quantities such as "12 kg" or "<5".
    const auto isCode = [](const TableColumn::Word& word) {
        return std::ranges::any_of(word.text, isDigit) && !wordsOfName(word.text).empty() &&
               !couldBeNumber({word.text});
    };
    const auto codes = static_cast<std::size_t>(std::ranges::count_if(column.words, isCode));
    const bool named = hintsAtAnIdentifier(column.name);
    const bool common =
        codes >= 3 && 50 * column.wordCells >= table.rows() && 2 * codes > column.words.size();
    if (column.firstRealWord() == nullptr || !(named || common)) {
        return false;
    }
    const std::size_t numbers = distinctOf(wholeNumbersOf(table, column)).size();
    return numbers > 0 && 2 * (numbers + column.words.size()) > table.trainingRows();
}

bool isNearlyUnique(const Table& table, const TableColumn& column, std::size_t distinct) {
    const bool allDiffer = distinct == table.rows() && (distinct >= 10 || namesAnIdentifier(column.name));
    return 2 * distinct > table.rows() && (distinct > 50 || allDiffer);
}

bool looksLikeIdentifier(const Table& table, const TableColumn& column, const ColumnProfile& profile) {
    if (profile.content == ColumnProfile::Content::Text) {
        return column.hasTooManyWords || isNearlyUnique(table, column, column.words.size()) ||
               holdsMixedCodes(table, column);
    }
    const bool varied =
        profile.distinct > ColumnProfile::mostDistinct || hardlyRepeats(profile.distinct, profile.present);
    return profile.content == ColumnProfile::Content::WholeNumbers && varied &&
           (holdsRowNumbers(table, column) || holdsLikelyIdentifiers(table, column));
}

} // namespace crescendo
