#include "core/data/tables/table_layout.h"

#include "core/support/text.h"

#include <map>
#include <set>

namespace crescendo {
namespace {

constexpr std::size_t longestPreamble = 40;

std::size_t filledCells(const Record& record) {
    return static_cast<std::size_t>(
        std::ranges::count_if(record.cells, [](const Cell& cell) { return !cell.text.empty(); }));
}

/// The commonest number of cells. Of equally common ones, that of the first record with more than one.
std::size_t usualLength(const std::vector<Record>& records) {
    std::map<std::size_t, std::size_t> counts;
    for (const Record& record : records) {
        ++counts[record.cells.size()];
    }
    std::size_t usual = 1;
    counts[usual] = 0;
    for (const Record& record : records) {
        usual = counts[record.cells.size()] > counts[usual] ? record.cells.size() : usual;
    }
    return usual;
}

/// With either decimal sign, and no thousands or unit.
std::optional<double> plainNumberIn(const Cell& cell) {
    std::string text(cell.text);
    std::ranges::replace(text, ',', '.');
    const std::optional<double> number = parseNumber(text);
    return number && std::isfinite(*number) ? number : std::nullopt;
}

Vector plainNumbersOf(const Record& record) {
    Vector numbers;
    for (const Cell& cell : record.cells) {
        if (const std::optional<double> number = plainNumberIn(cell)) {
            numbers.push_back(*number);
        }
    }
    return numbers;
}

/// A word that stands neither for a number, such as "inf", nor for a missing one.
bool isName(const Cell& cell) {
    return !couldBeNumber(cell) && !parseNumber(cell.text) && !meansMissing(cell.text) &&
           !meansMissingAmongNumbers(cell.text) && !isDigit(cell.text[0]);
}

bool isStrictlyMonotone(const Vector& numbers) {
    return !numbers.empty() && (std::ranges::adjacent_find(numbers, std::greater_equal()) == numbers.end() ||
                                std::ranges::adjacent_find(numbers, std::less_equal()) == numbers.end());
}

bool hasEvenSteps(const Vector& numbers) {
    constexpr double unevenShare = 0.01; // Allows for rounding to a few digits.
    const double step = numbers.size() < 2 ? 0 : numbers[1] - numbers[0];
    const auto uneven = [&](double a, double b) {
        return std::abs(b - a - step) > unevenShare * std::abs(step);
    };
    return std::ranges::adjacent_find(numbers, uneven) == numbers.end();
}

/// Further from their range than it is wide.
bool liesFarFrom(double number, const Vector& others) {
    const auto [low, high] = std::ranges::minmax(others);
    return number < low - (high - low) || number > high + (high - low);
}

class LayoutFinder {
public:
    explicit LayoutFinder(const std::vector<Record>& records)
        : records_(records), length_(usualLength(records)), numeric_(length_) {
        // The later records are data, whatever stands above them.
        const auto body = std::span(records).subspan(std::min(records.size() / 2, longestPreamble));
        for (std::size_t c = 0; c < length_; ++c) {
            const auto numbers = std::ranges::count_if(
                body, [&](const Record& record) { return couldBeNumber(cellAt(record, c)); });
            const auto present = std::ranges::count_if(
                body, [&](const Record& record) { return !meansMissing(cellAt(record, c).text); });
            numeric_[c] = numbers > 0 && 2 * numbers >= present;
        }
    }

    std::size_t length() const { return length_; }

    /// The header, if there is one, and the first record of data.
    std::pair<std::optional<std::size_t>, std::size_t> find() const {
        std::optional<std::size_t> header;
        std::size_t first = 0;
        for (; first < std::min(records_.size(), longestPreamble) && !isData(first, header); ++first) {
            if (couldBeHeader(records_[first]) &&
                (!header || distinctCells(records_[first]) > distinctCells(records_[*header]))) {
                header = first;
            }
        }
        return {header, first};
    }

    /// R writes no name over its row names, so a header can be one cell short.
    bool couldBeHeader(const Record& record) const {
        return record.cells.size() + 1 >= length_ && (filledCells(record) >= 2 || length_ <= 2) &&
               2 * filledCells(record) >= usedColumns();
    }

private:
    std::size_t usedColumns() const {
        return std::max(filledCells(records_.back()), filledCells(records_[records_.size() / 2]));
    }

    static std::size_t distinctCells(const Record& record) {
        std::set<std::string_view> texts;
        std::ranges::transform(record.cells, std::inserter(texts, texts.end()), &Cell::text);
        return texts.size() - texts.count("");
    }

    /// Such as pandas' 0, 1, 2, 3, or a run of years, over columns that hold no such numbers.
    bool countsItsColumns(std::size_t index) const {
        const auto counts = [&](const Record& record) {
            Vector numbers;
            for (const Cell& cell : record.cells) {
                if (const auto number = cell.text.find('.') == std::string_view::npos ? parseNumber(cell.text)
                                                                                      : std::nullopt) {
                    numbers.push_back(*number);
                }
            }
            const auto jump =
                std::ranges::adjacent_find(numbers, [](double a, double b) { return b != a + 1; });
            return std::pair(jump == numbers.end() && !numbers.empty() &&
                                 (numbers[0] <= 1 || numbers[0] > 1800),
                             numbers.size());
        };
        const auto [consecutive, count] = counts(records_[index]);
        const bool fractionsBelow =
            index + 1 < records_.size() && 2 * counts(records_[index + 1]).second <= count;
        return consecutive && count + 2 >= length_ && (count >= 5 || (count >= 2 && fractionsBelow));
    }

    bool recurs(std::size_t index, std::size_t column) const {
        const std::string_view text = cellAt(records_[index], column).text;
        return std::ranges::any_of(std::span(records_).subspan(index + 1),
                                   [&](const Record& other) { return cellAt(other, column).text == text; });
    }

    /// The numbers of a column in the records below this one, and whether there is nothing else.
    std::pair<Vector, bool> numbersBelow(std::size_t index, std::size_t column) const {
        Vector numbers;
        bool onlyNumbers = true;
        for (const Record& record : std::span(records_).subspan(index + 1)) {
            const Cell cell = cellAt(record, column);
            if (const std::optional<double> number = plainNumberIn(cell)) {
                numbers.push_back(*number);
            } else {
                onlyNumbers = onlyNumbers && (meansMissing(cell.text) || couldBeNumber(cell));
            }
        }
        return {numbers, onlyNumbers};
    }

    /// Such as the wavelengths over a spectrum: numbers in order, and something that no row of data has. That
    /// is a name over a column of numbers, even steps, or a size far from that of the numbers below.
    bool namesColumnsByNumber(std::size_t index) const {
        constexpr std::size_t fewestRowsBelow = 10;
        constexpr std::size_t fewestEvenSteps = 8;
        const Vector numbers = plainNumbersOf(records_[index]);
        if (!isStrictlyMonotone(numbers) || index + 1 == records_.size()) {
            return false;
        }
        std::size_t outlying = 0;
        for (std::size_t c = 0; c < length_; ++c) {
            const Cell cell = cellAt(records_[index], c);
            const auto [below, onlyNumbers] = numbersBelow(index, c);
            if (onlyNumbers && !below.empty() && isName(cell)) {
                return true;
            }
            const std::optional<double> number = plainNumberIn(cell);
            outlying += number && below.size() >= fewestRowsBelow && liesFarFrom(*number, below) ? 1U : 0U;
        }
        const bool evenSteps = numbers.size() > fewestEvenSteps && hasEvenSteps(numbers) &&
                               !hasEvenSteps(plainNumbersOf(records_[index + 1]));
        return evenSteps || (numbers.size() >= 3 && outlying == numbers.size());
    }

    bool isData(std::size_t index, std::optional<std::size_t> header) const {
        const Record& record = records_[index];
        std::size_t numbers = 0;
        std::size_t words = 0;
        std::size_t familiar = 0;
        for (std::size_t c = 0; c < length_; ++c) {
            const Cell cell = cellAt(record, c);
            if (!meansMissing(cell.text)) {
                numbers += numeric_[c] && couldBeNumber(cell) ? 1U : 0U;
                words += numeric_[c] && !couldBeNumber(cell) ? 1U : 0U;
                familiar += !numeric_[c] && recurs(index, c) ? 1U : 0U;
            }
        }
        if (header) {
            return numbers > 0 || words == 0 || familiar > 0; // Otherwise it is a row of units.
        }
        if (record.cells.size() + 1 < length_ || filledCells(record) < 2 || countsItsColumns(index) ||
            namesColumnsByNumber(index)) {
            return false;
        }
        const bool repeatedHeader = numbers == 0 && words > 0;
        return numbers > words || (familiar > 0 && !repeatedHeader);
    }

    const std::vector<Record>& records_;
    std::size_t length_;
    std::vector<bool> numeric_;
};

void warnOfNumbersIn(const Record& header, std::vector<std::string>& warnings) {
    const auto number = std::ranges::find_if(
        header.cells, [](const Cell& cell) { return parseNumber(cell.text).has_value(); });
    if (number != header.cells.end()) {
        warnings.push_back("Took line " + std::to_string(header.line) +
                           " as the header, though it has numbers such as " + inQuotes(number->text) +
                           "; header = \"no\" keeps it as data.");
    }
}

} // namespace

TableLayout findLayout(const std::vector<Record>& records, const Options& options) {
    const LayoutFinder finder(records);
    auto [header, first] = finder.find();
    if (!options.is("header", "auto")) {
        // The setting says what the first record of the full length is.
        const auto full =
            std::ranges::find_if(records, [&](const Record& record) { return finder.couldBeHeader(record); });
        const auto start = full == records.end() ? 0 : static_cast<std::size_t>(full - records.begin());
        header = options.is("header", "yes") ? std::optional(start) : std::nullopt;
        first = header ? start + 1 : start;
    } else if (!header && first == std::min(records.size(), longestPreamble)) {
        first = 0;
    }
    TableLayout layout{.firstDataRecord = first};
    const std::size_t shift = header && records[*header].cells.size() + 1 == finder.length() &&
                                      !records.back().cells.back().text.empty()
                                  ? 1
                                  : 0;
    for (std::size_t r = 0; r < records.size(); ++r) {
        for (std::size_t c = 0;
             (r >= first || r == header) && c < std::min(finder.length(), records[r].cells.size()); ++c) {
            layout.width = records[r].cells[c].text.empty() ? layout.width : std::max(layout.width, c + 1);
        }
    }
    for (std::size_t c = 0; header && c < layout.width; ++c) {
        layout.names.emplace_back(c < shift ? std::string_view() : cellAt(records[*header], c - shift).text);
    }
    if (const std::size_t skipped = first - (header ? 1 : 0); skipped > 0) {
        const Record& example = records[header == 0 ? 1 : 0];
        layout.warnings.push_back("Passed over " + counted(skipped, "row") + " above the data, from " +
                                  startOf(example).quoted() + ".");
    }
    if (header && options.is("header", "auto")) {
        warnOfNumbersIn(records[*header], layout.warnings);
    }
    return layout;
}

} // namespace crescendo
