#include "core/data/tables/numeric_dates.h"

#include "core/data/tables/column_names.h"

#include <array>
#include <chrono>

namespace crescendo {
namespace {

/// One number of eight digits in 27 is a valid date by chance.
constexpr std::size_t fewestDatesToTell = 5;

bool isCompactDate(double number) {
    if (number < 1900'01'01 || number > 2100'12'31 || number != std::floor(number)) {
        return false;
    }
    const auto digits = static_cast<unsigned>(number);
    using namespace std::chrono;
    return year_month_day(year(static_cast<int>(digits / 10'000)), month(digits / 100 % 100),
                          day(digits % 100))
        .ok();
}

/// Days since 1900, from 1927 to 2091.
bool isDayNumber(double number) {
    return number >= 10'000 && number <= 70'000;
}

/// Seconds or milliseconds since 1970, from 1985 to 2065.
bool isUnixTime(double number) {
    const auto inRange = [](double seconds) { return seconds >= 5e8 && seconds <= 3e9; };
    return inRange(number) || inRange(number / 1000);
}

bool allNumbersAre(const Table& table, const TableColumn& column, bool (*test)(double)) {
    bool all = true;
    table.whileCells(column, [&](double cell) {
        all = std::isnan(cell) || test(cell);
        return all;
    });
    return all;
}

} // namespace

bool holdsNumericDates(const Table& table, const TableColumn& column) {
    constexpr std::array<std::string_view, 7> dateWords{"date", "dates", "datetime", "timestamp",
                                                        "dob",  "datum", "birthday"};
    const std::vector<std::string> words = wordsOfName(column.name);
    const bool namesDate = std::ranges::find_first_of(words, dateWords) != words.end();
    const bool namesTime = namesDate || std::ranges::count(words, "time") > 0;
    const bool canTell = namesDate || table.numberCells(column) >= fewestDatesToTell;
    return (canTell && allNumbersAre(table, column, isCompactDate)) ||
           (namesDate && allNumbersAre(table, column, isDayNumber)) ||
           (namesTime && allNumbersAre(table, column, isUnixTime));
}

} // namespace crescendo
